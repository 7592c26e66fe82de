"""Runs steps over data sets: filters, groups, blocks and workers."""
