"""What the transforms say of the rows."""
