"""Gives pip what pyproject.toml cannot say: the manifest's version, and the packages of a root that is one itself."""

import tomllib
from pathlib import Path

from setuptools import find_packages, setup

setup(
    version=tomllib.loads(Path("blender_manifest.toml").read_text(encoding="utf-8"))["version"],
    packages=["any_axis", *(f"any_axis.{name}" for name in find_packages())],
)
