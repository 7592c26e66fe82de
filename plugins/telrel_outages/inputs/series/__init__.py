"""From a log or ready counts to the series that the control chart and the trend work on."""
