"""From cells to numbers, times, periods and words."""
