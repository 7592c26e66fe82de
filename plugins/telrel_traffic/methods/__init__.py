"""One file for each method: its declaration, and what it computes."""
