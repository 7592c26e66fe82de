"""report.json: writing it, comparing two, and proving one."""
