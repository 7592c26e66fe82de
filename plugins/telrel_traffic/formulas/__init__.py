"""The mathematics of traffic: arrays in, arrays out."""
