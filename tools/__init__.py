"""Programs that keep the repository current: python -m tools.<name>."""
