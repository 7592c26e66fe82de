"""Parameters, and keys made ready to be compared."""
