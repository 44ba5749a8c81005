"""Numbers in the narrow sidebar: exact where there is room, and fields that leave room for decimals."""

from typing import Any

import numpy as np
from bpy.types import UILayout

from ...core import notation
from .widgets import short


def coordinates(row: UILayout, owner: Any, name: str) -> None:
    """The three fields of a vector. Drawn one by one, they have no letters."""
    for index in range(3):
        row.prop(owner, name, index=index, text="")


def fitting(value: Any, letters: float) -> str:
    """A number or a vector: exact if that is no longer than so many letters, else in a few decimals."""
    if notation.has_exact_form(value) and len(text := notation.spelled(value)) <= letters:
        return text
    return f"({', '.join(short(float(each)) for each in value)})" if np.ndim(value) else short(float(value))
