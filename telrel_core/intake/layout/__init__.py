"""Finding the table among the cells: its rows of data, and which header is which column."""
