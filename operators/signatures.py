"""The order of an operator's properties, as the console and the tooltips list them."""

import inspect
from collections.abc import Sequence
from typing import Any


def put_in_order(classes: Sequence[type]) -> None:
    """Have each operator's own properties come first, and the internal ones last.

    Blender registers those of the bases first. So what the bases in this folder declare moves into each operator.
    """
    bases = {base for cls in classes for base in cls.__mro__[1:] if base.__module__.startswith(__package__)}
    for cls in classes:
        declared = dict(inspect.get_annotations(cls))
        for base in (each for each in cls.__mro__ if each in bases):
            declared |= {name: each for name, each in inspect.get_annotations(base).items() if name not in declared}
        cls.__annotations__ = dict(sorted(declared.items(), key=lambda item: _is_internal(item[1])))
    for base in bases:
        base.__annotations__ = {}


def _is_internal(declaration: Any) -> bool:
    return bool(getattr(declaration, "keywords", {}).get("description", "").startswith("Internal"))
