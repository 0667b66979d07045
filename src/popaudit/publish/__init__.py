"""Packages: writing, reading, comparing and verifying them, and their report."""
