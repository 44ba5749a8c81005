"""Copies of the selected part of an edited mesh."""

import itertools
from collections.abc import Iterator
from typing import Any

import bmesh
from bmesh.types import BMesh, BMVert

from ...data.selection import click_history
from ..journal import Journal

_FEW = 16
"""Up to this many copies are made one by one. Each call costs a pass over the whole mesh, so more are doubled."""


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
    for copy in journal.each((_one_by_one if count <= _FEW else _doubled)(bm, original, count), count):
        made.append(copy[: len(verts)])
    bm.select_history.clear()
    for each in reversed(original):
        each.select = False
    for vert in itertools.chain.from_iterable(made):
        vert.select = True
    bm.select_flush(True)
    return made


def _one_by_one(bm: BMesh, original: list[Any], count: int) -> Iterator[list[Any]]:
    """Each copy's elements, its vertices first. Unlike Duplicate, Spin builds no Python maps of all of them."""
    for _ in range(count):
        yield bmesh.ops.spin(bm, geom=original, axis=(0, 0, 1), angle=0, steps=1, use_duplicate=True)["geom_last"]


def _doubled(bm: BMesh, original: list[Any], count: int) -> Iterator[list[Any]]:
    sets = [original]
    for _ in range(count.bit_length()):
        sources = sets[: count + 1 - len(sets)]
        result = bmesh.ops.duplicate(bm, geom=[each for source in sources for each in source])
        twins = result["vert_map"] | result["edge_map"] | result["face_map"]
        sets += [[twins[each] for each in source] for source in sources]
        yield from sets[-len(sources) :]
