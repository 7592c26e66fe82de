"""A finished run as files, as report.json, and in a notebook."""
