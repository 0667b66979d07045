"""From observations to arrays, and the quantities that checks and indicators read."""
