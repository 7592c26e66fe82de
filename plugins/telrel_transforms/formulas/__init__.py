"""Picking rows by their keys, on plain arrays."""
