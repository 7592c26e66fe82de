"""What availability is worked out from: the elements, the time that counts, and the outages."""
