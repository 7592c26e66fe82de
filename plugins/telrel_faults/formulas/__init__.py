"""The mathematics, on arrays with one row for each device."""
