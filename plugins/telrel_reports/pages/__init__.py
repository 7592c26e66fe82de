"""What the templates see, and the rendering of it as one document."""
