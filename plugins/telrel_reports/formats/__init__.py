"""One file for each format, and the catalogue of tables that the data formats share."""
