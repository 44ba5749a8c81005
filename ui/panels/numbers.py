"""Exact numbers where the interface has room for them."""

from typing import Any

import numpy as np

from ...core import notation
from .widgets import short


def fitting(value: Any, letters: float) -> str:
    """A number or a vector: exact if that is no longer than so many letters, else in a few decimals."""
    if notation.has_exact_form(value) and len(text := notation.spelled(value)) <= letters:
        return text
    return f"({', '.join(short(float(each)) for each in value)})" if np.ndim(value) else short(float(value))
