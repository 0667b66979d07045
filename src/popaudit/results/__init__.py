"""From observations to the tables of a package: audit, compute, gate."""
