"""The only code that reads or writes Blender data. Only the names in `__all__` are supported for scripts."""

from .applying.entrance import apply
from .applying.jointing.reaching import mate
from .contact.interference import interferences
from .picking.feature_at import feature_at

__all__ = ["apply", "feature_at", "interferences", "mate"]
