"""Gives pip the version in Blender's manifest, which cannot take it from anywhere else."""

import tomllib
from pathlib import Path

from setuptools import setup

setup(version=tomllib.loads(Path("blender_manifest.toml").read_text(encoding="utf-8"))["version"])
