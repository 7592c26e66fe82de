"""The ground floor: what plugins see. Nothing here imports from the rest of the core."""
