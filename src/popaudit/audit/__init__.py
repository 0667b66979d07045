"""The audit: checks, their findings, the gate, waivers and sensitivity."""
