"""Charts as SVG, and the fonts in which all text is measured and set."""
