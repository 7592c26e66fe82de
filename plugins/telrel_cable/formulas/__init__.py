"""Bell and Blum's mathematics, on arrays."""
