"""One file a method: its declaration, and the steps of its calculation."""
