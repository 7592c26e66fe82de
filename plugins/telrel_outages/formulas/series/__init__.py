"""Limits, trends, seasons and shifts of many series of periods at once."""
