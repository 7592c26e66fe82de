"""Bundled configs, which a config reaches as ``telrel:<folder>/<name>``."""
