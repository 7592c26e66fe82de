"""The published arithmetic: arrays in, arrays out."""
