"""From YAML layers to a validated config in which each value remembers its origin."""
