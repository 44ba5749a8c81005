"""Copies of the selected part of an edited mesh."""

from typing import Any

import bmesh
from bmesh.types import BMesh, BMVert

from ...data.selection import click_history
from ..journal import Journal


def duplicate(bm: BMesh, verts: list[BMVert], count: int, journal: Journal) -> list[list[BMVert]]:
    """The vertices of `count` copies of the selection, which are selected in its place."""
    original: list[Any] = [*verts, *(each for each in (*bm.edges, *bm.faces) if each.select and not each.hide)]
    sets, history = [original], click_history(bm)

    def take_back() -> None:
        bmesh.ops.delete(bm, geom=[vert for made in sets[1:] for vert in made[: len(verts)]], context="VERTS")
        for each in original:
            each.select = True
        for each in history:
            bm.select_history.add(each)

    journal.undo_with(take_back)
    # Each call costs a pass over the whole mesh, so the copies are copied too.
    for _ in journal.each(range(count.bit_length())):
        sources = sets[: count + 1 - len(sets)]
        result = bmesh.ops.duplicate(bm, geom=[each for source in sources for each in source])
        twins = result["vert_map"] | result["edge_map"] | result["face_map"]
        sets += [[twins[each] for each in source] for source in sources]
    bm.select_history.clear()
    for each in reversed(original):
        each.select = False
    for made in sets[1:]:
        for each in made:
            each.select = True
    return [made[: len(verts)] for made in sets[1:]]
