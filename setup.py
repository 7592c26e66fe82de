"""Finds the packages. Two data folders install under other names, which TOML alone cannot say."""

from setuptools import find_packages, setup

RENAMED = {"telrel_configs": "configs", "telrel_templates": "templates"}
PLUGINS = find_packages("plugins")

setup(
    packages=[*find_packages(include=["telrel_core*"]), *PLUGINS, *RENAMED],
    package_dir={name: f"plugins/{name}" for name in PLUGINS if "." not in name} | RENAMED,
)
