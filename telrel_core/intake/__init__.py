"""The one reader: from what users bring to the columns that methods declare."""
