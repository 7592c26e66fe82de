"""telrel's cable plugin."""
