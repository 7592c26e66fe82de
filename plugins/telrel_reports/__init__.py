"""telrel's reports plugin."""
