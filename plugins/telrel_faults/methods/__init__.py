"""The plugin's methods, one to a file."""
