"""The first page, which is all that most readers see."""
