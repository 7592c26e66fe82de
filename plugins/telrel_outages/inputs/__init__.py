"""Columns, parameters, and making a log or a table of periods ready for the formulas."""
