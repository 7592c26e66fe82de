"""From bytes, queries and DataFrames to raw cells."""
