"""Between an operator and the sidebar: the values that it takes from there, and what it leaves there for Steps."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bpy.types import Context

from ..core import tolerances
from ..core.errors import AnyAxisError
from ..core.reference import Reference
from ..scene.applying.journal import Journal
from ..scene.settings import parameters, references
from ..scene.settings.store import OPERATIONS, settings_of
from . import own_reference
from .reporting import is_given


def take(operator: Any, context: Context, names: Iterable[str]) -> None:
    """Set those of these properties that it has, and that were not given, as the sidebar shows them."""
    settings = settings_of(context.scene)
    for name in names:
        owners = [each for each in (getattr(settings, operator.page_name, None), settings) if hasattr(each, name)]
        if owners and hasattr(operator.properties, name) and not is_given(operator, name):
            setattr(operator, name, getattr(owners[0], name))


def show_afterwards(operator: Any, context: Context, journal: Journal) -> None:
    """Once it has succeeded, have the sidebar show its operation and values. Call this before anything has moved.

    Its copies are made, so neither they nor Fill are left for the next one.
    """
    settings = settings_of(context.scene)
    operation = operator.page_name.upper()
    if operation not in (identifier for identifier, *_ in OPERATIONS):
        return
    values = {name: getattr(operator, name) for name in parameters.names_of(type(operator)) if name != "fill"}
    own = own_reference.kept(operator) if operator.uses_origin() or operator.uses_direction() else None
    if own is None or _is_stored(own, operator, context):
        own = None
    elif isinstance(operator, parameters.Translate):  # Such as by an arrow across the axis.
        values |= {"axes": "WORLD", "offset": own.frame[:3, :3] @ operator.offset[:]}
        own = None
    elif not operator.options.is_repeat:  # Such as by a mate's dial, whose steps are the mate's.
        return

    def show() -> None:
        if own is not None:
            settings.reference.store(references.Picked(own, "OTHER", "From Adjust Last Operation"))
        for name, value in values.items():
            setattr(settings.page(operation), name, value)
        settings.operation = operation
        settings.invert = operator.invert

    journal.finish_with(show)


def _is_stored(own: Reference, operator: parameters.Parameters, context: Context) -> bool:
    try:
        stored = references.wanted_by(operator, context).reference
    except AnyAxisError:
        return False
    return np.allclose(own.frame, stored.frame, rtol=tolerances.EVALUATED, atol=tolerances.EVALUATED)
