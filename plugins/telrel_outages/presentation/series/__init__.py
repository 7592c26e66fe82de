"""What the control chart and the trend say of a series."""
