"""telrel's spares plugin."""
