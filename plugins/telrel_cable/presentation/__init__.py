"""What a reader sees: headlines, notes, tables and charts."""
