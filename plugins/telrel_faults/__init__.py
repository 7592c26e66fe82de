"""telrel's faults plugin."""
