"""The only code that reads or writes Blender data. Only `apply` is supported for scripts."""

from .applying.entrance import apply

__all__ = ["apply"]
