"""Copies of the selected part of an edited mesh."""

import itertools
from typing import Any

import bmesh
from bmesh.types import BMesh, BMVert

from ...data.selection import click_history
from ..journal import Journal


def duplicate(bm: BMesh, verts: list[BMVert], count: int, journal: Journal) -> list[list[BMVert]]:
    """The vertices of `count` copies of the selection, which are selected in its place."""
    original: list[Any] = [*verts, *(each for each in (*bm.edges, *bm.faces) if each.select and not each.hide)]
    made: list[list[BMVert]] = []
    history = click_history(bm)

    def take_back() -> None:
        bmesh.ops.delete(bm, geom=[vert for copy in made for vert in copy], context="VERTS")
        for each in original:
            each.select = True
        for each in history:
            bm.select_history.add(each)

    journal.undo_with(take_back)
    sets = [original]
    for _ in journal.each(range(count.bit_length())):  # Each call passes over the whole mesh, so copies are copied too.
        sources = sets[: count + 1 - len(sets)]
        result = bmesh.ops.duplicate(bm, geom=[each for source in sources for each in source])
        twins = result["vert_map"] | result["edge_map"] | result["face_map"]
        sets += [[twins[each] for each in source] for source in sources]
        made += [copy[: len(verts)] for copy in sets[-len(sources) :]]
    bm.select_history.clear()
    for each in reversed(original):
        each.select = False
    select_too(bm, made)
    return made


def select_too(bm: BMesh, copies: list[list[BMVert]]) -> None:
    """Add the vertices of copies to the selection, with the edges and faces among them."""
    for vert in itertools.chain.from_iterable(copies):
        vert.select = True
    bm.select_flush(True)
