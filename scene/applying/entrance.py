"""The entrance to the one mechanism that applies a matrix, whatever the mode."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Object

from ...core import matrices
from ...core.construction import powers
from ...core.errors import AnyAxisError
from ...core.transform import Transform
from ...core.values import Matrices, Matrix4, finite
from ..data import arrays
from ..data.hierarchy import staged
from ..data.selection import edit_mesh, edited_objects, has_selected_objects, selected_objects
from . import edit, proportional
from .jointing import routing
from .journal import Journal
from .objects.copies import add_copies
from .objects.moving import move_objects
from .options import Animation, Method, Options
from .reframing import goals, mirrored_rigs
from .reframing.writing import reframe
from .spaces import motions_for

_HEAVY_MESH, _HEAVY_FILE, _HEAVY_SELECTION = 20_000, 2000, 500
"""From this many vertices, objects and selected objects on, a drag shows a ghost."""


def apply(
    transform_or_matrix: Any,
    objects: Iterable[Object],
    method: Method = "AUTO",
    force: bool = False,
    animation: Animation = "CURRENT",
) -> list[str]:
    """Put every point of `objects` where the world-space matrix says, or raise and change nothing.

    Takes a `Transform`, a `mathutils.Matrix` or 4x4 numbers by rows. Returns notes for the user, then warnings.
    """
    given = transform_or_matrix.matrix if isinstance(transform_or_matrix, Transform) else transform_or_matrix
    matrix, options = _prepared(finite(given, "matrix", (4, 4))), Options(method=method, animation=animation)
    chosen = checked(objects)
    arrays.update()
    with staged(chosen), Journal(force=bool(force)) as journal:
        _place(chosen, matrix[None], options, journal)
    return journal.notes + journal.warnings


def why_not(context: Context) -> str:
    """Why nothing can be transformed just now; empty if something can."""
    if context.mode == "OBJECT":
        return "" if has_selected_objects(context) else "Select the objects to transform"
    if context.mode in edit.MODES:
        return ""
    return "Works in Object Mode, Pose Mode, and Edit Mode of all but text and metaballs"


def is_light(context: Context) -> bool:
    """Whether transforming the selection and taking it back is quick enough to follow the mouse."""
    if context.mode == "EDIT_MESH":
        return sum(len(edit_mesh(obj).verts) for obj in edited_objects(context)) < _HEAVY_MESH
    return len(bpy.data.objects) < _HEAVY_FILE and len(context.view_layer.objects.selected) < _HEAVY_SELECTION


def apply_to_selection(context: Context, transform: Transform, options: Options, journal: Journal) -> None:
    """Transform, or copy, what is selected in the current mode."""
    matrix = _prepared(transform.matrix)
    motions = powers(matrix, max(options.copies, 1))
    arrays.check_range(motions, "The last copy")
    arrays.update()
    if not options.copies:
        proportional.warn_if_on(context, journal)
    if context.mode != "OBJECT":
        edit.move_selection(context, motions, options, journal)
        return
    chosen, pinned = without_pinned(selected_objects(context), options.pinned)
    if options.only_origins and not options.copies:
        reframe(goals.moved(chosen, motions_for(chosen, motions, options)[0]), journal)
    else:
        _place(chosen, motions, replace(options, spin=routing.spin_of(transform)), journal, pinned)


def _place(
    objects: list[Object], motions: Matrices, options: Options, journal: Journal, pinned: Object | None = None
) -> None:
    if mirrored_rigs.bakes_rigs(objects, motions[0], options):
        mirrored_rigs.mirror_into_data(objects, motions[0], options, journal, pinned)
    elif options.copies:
        add_copies(objects, motions, options, journal)
    else:
        flipped = {obj: obj.name for obj in objects} if options.flip_names else None
        own = motions_for(objects, motions, options)[0]
        move_objects(objects, own, options, journal, pinned=pinned, flipped=flipped)
    if matrices.mirrors(motions[0]):
        mirrored_rigs.warn_of_negative_skins(selected_objects(bpy.context) if options.copies else objects, journal)


def without_pinned(objects: list[Object], name: str) -> tuple[list[Object], Object | None]:
    """The objects that move, and the reference's Empty if it is among them."""
    pinned = next((obj for obj in objects if obj.name_full == name), None) if name else None
    if pinned and len(objects) == 1:
        raise AnyAxisError(f'"{pinned.name}" is the reference, which stays put. Select the objects to transform too')
    return [obj for obj in objects if obj != pinned] if pinned else objects, pinned


def _prepared(matrix: Matrix4) -> Matrix4:
    matrix = matrices.without_corner(matrix)
    if not np.abs(matrix).max() < arrays.FLOAT32_LIMIT:
        raise AnyAxisError("The matrix has entries too large for Blender to store. Use smaller values")
    return matrix


def checked(objects: Any) -> list[Object]:
    listed = list(objects) if isinstance(objects, Iterable) and not isinstance(objects, str) else [objects]
    for obj in listed:
        if not isinstance(obj, Object):
            raise AnyAxisError(f"Expected Blender objects, got {type(obj).__name__}")
    try:
        return list(dict.fromkeys(obj.original for obj in listed))
    except ReferenceError:
        raise AnyAxisError("One of the objects has been deleted") from None
