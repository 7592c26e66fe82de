"""telrel's outages plugin."""
