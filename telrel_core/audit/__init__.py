"""Comparing two records, proving one, and testing rules."""
