"""What ``model: auto`` adds to the adjusted procedure. Start at ``contest``."""
