"""Wang and Dean's mathematics, on arrays."""
