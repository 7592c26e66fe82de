"""The Jinja templates and style sheets of the built-in reports."""
