"""Configs for bare files: logs in their several shapes, inventories, and ready counts."""
