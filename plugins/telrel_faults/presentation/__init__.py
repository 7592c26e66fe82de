"""Headlines, notes, labels, tables and charts."""
