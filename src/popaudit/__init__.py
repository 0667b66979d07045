"""Audit population statistics, and publish the replacement indicators they can carry."""
