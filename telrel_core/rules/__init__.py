"""Judging the rows of a table by rules."""
