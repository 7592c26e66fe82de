"""Columns and parameters, and tables made ready for the formulas."""
