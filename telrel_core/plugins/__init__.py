"""The hooks, and loading the plugins that implement them."""
