"""telrel's traffic plugin."""
