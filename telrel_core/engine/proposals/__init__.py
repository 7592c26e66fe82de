"""A config for files that come with none: their tables, samples of them, and the recipes."""
