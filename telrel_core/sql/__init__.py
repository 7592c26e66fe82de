"""SQL expressions over whole columns, in a locked DuckDB."""
