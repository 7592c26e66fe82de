"""Columns, parameters, and making tables of readings ready for the formulas."""
