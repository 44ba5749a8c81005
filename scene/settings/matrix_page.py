"""The stored matrix of the Matrix page. It is kept as text, because float properties are float32."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

import numpy as np
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import Context, PropertyGroup, Scene

from ...core import operations
from ...core.errors import AmbiguousLayoutError, AnyAxisError
from ...core.text import conventions
from ...core.text.reader import Document
from ...core.text.writer import write_matrix
from ...core.transform import Transform
from ...core.values import Array
from ..applying.options import Options
from ..applying.spaces import motions_for
from ..data import arrays
from ..data.progress import Progress
from . import parameters

MAX_LISTED = 5000


def read_document(source: str | bytes, progress: Progress) -> Document:
    """The matrices in a text. A long one takes seconds."""
    if len(source) > 200_000:
        progress.show(0)
    return Document(source)


def _line(matrix: Array) -> str:
    return write_matrix(operations.from_matrix(matrix), "LINE")


class AnyAxisFoundMatrix(PropertyGroup):
    """One matrix of the text that was read. With a `problem`, it has one reading for each possible layout."""

    problem: StringProperty()
    doubt: StringProperty()
    other: StringProperty()
    rows: StringProperty()
    columns: StringProperty()
    conventions: StringProperty()
    up: StringProperty()
    meters: FloatProperty()
    is_pose: BoolProperty()

    def fill(self, document: Document, index: int) -> None:
        self.name = f"{index}: {document.heading(index)}"
        if source := document.format(index):
            self.conventions, self.up, self.meters, self.is_pose = (
                source.conventions,
                source.up,
                source.meters or 0,
                source.is_pose,
            )
        try:
            reading = document.read(index)
            self.rows, self.doubt = _line(reading.matrix), ". ".join(reading.doubts)
            self.other = "" if reading.other is None else _line(reading.other)
        except AmbiguousLayoutError as error:
            self.problem, self.columns = str(error), _line(document.read(index, "COLUMNS").matrix)
            with suppress(AnyAxisError):  # Four rows of three have no such reading.
                self.rows = _line(document.read(index, "ROWS").matrix)
        except AnyAxisError as error:
            self.problem = str(error)


def _cells(page: "AnyAxisMatrix") -> list[float]:
    return np.clip(page.matrix, -arrays.FLOAT32_LIMIT, arrays.FLOAT32_LIMIT).ravel().tolist()


def _set_cells(page: "AnyAxisMatrix", values: Sequence[float]) -> None:
    """Only the cell that was edited loses its float64 digits, and 0.1 typed is 0.1."""
    entries = page.matrix.ravel()
    for index, (old, new) in enumerate(zip(*np.array([_cells(page), values], np.float32))):
        if old != new and np.isfinite(new):
            entries[index] = float(str(new))
    page.store(entries.reshape(4, 4))


def _choose(page: "AnyAxisMatrix", _context: Context) -> None:
    if found := page.chosen:
        page.problem, page.doubt, page.text = found.problem, found.doubt, found.rows or found.columns or page.text


class AnyAxisMatrix(parameters.Matrix, PropertyGroup):
    text: StringProperty(
        description="The sixteen entries by rows, with spaces between them",
        default=_line(np.eye(4)),
        update=parameters.begin_preview,
    )
    problem: StringProperty(description="Why the chosen matrix cannot be used as it is")
    doubt: StringProperty(description="What was guessed in reading the chosen matrix")
    found: CollectionProperty(type=AnyAxisFoundMatrix)
    index: IntProperty(
        name="Matrix",
        description="Which of the matrices in the text to use",
        update=_choose,
        options=set(),
    )
    cells: FloatVectorProperty(
        name="Entry",
        description="An entry of the matrix",
        size=16,
        precision=3,
        get=_cells,
        set=_set_cells,
        options=set(),
    )

    @property
    def matrix(self) -> Array:
        """The matrix in the grid. Text that a script has spoiled counts as the identity."""
        try:
            return np.array([float(entry) for entry in self.text.split()]).reshape(4, 4)
        except ValueError:
            return np.eye(4)

    @property
    def layouts(self) -> dict[str, str]:
        """The readings between which the user has yet to choose."""
        if not self.problem or not (found := self.chosen):
            return {}
        return {layout: text for layout, text in (("COLUMNS", found.columns), ("ROWS", found.rows)) if text}

    def usable(self) -> Array:
        """The matrix, once nothing about it is in doubt."""
        if self.problem:
            raise AnyAxisError(self.problem)
        return self.matrix

    def store(self, matrix: Array) -> None:
        """Put a matrix in the grid."""
        self.text, self.problem, self.doubt = _line(matrix), "", ""

    def replace(self, matrix: Array) -> None:
        """Put a matrix in the grid, and forget the text that was read before."""
        self.store(matrix)
        self.found.clear()

    def load(self, source: str | bytes, progress: Progress) -> list[str]:
        """Read a text, list its matrices and choose the first; return notes. A failure changes nothing."""
        document = read_document(source, progress)
        try:
            notes = list(document.read().notes)
        except AnyAxisError as error:
            if len(document) == 1 and not isinstance(error, AmbiguousLayoutError):
                raise
            notes = [str(error)]
        self.found.clear()
        for index in progress.each(range(min(len(document), MAX_LISTED))):
            self.found.add().fill(document, index)
        self.index = 0
        if len(document) > MAX_LISTED:
            notes.append(f"Only the first {MAX_LISTED} are listed")
        return notes

    @property
    def chosen(self) -> AnyAxisFoundMatrix | None:
        """The one of the text's matrices that is in the grid."""
        return self.found[self.index] if 0 <= self.index < len(self.found) else None

    def offered(self) -> dict[str, Any]:
        """The values of `up`, `unit_scale` and `space` that the matrix's format calls for, and that are not set yet."""
        if not (self.chosen and self.chosen.conventions):
            return {}
        wanted: dict[str, Any] = {"up": self.chosen.up}
        if self.chosen.meters:
            wanted["unit_scale"] = float(
                np.float32(self.chosen.meters / cast(Scene, self.id_data).unit_settings.scale_length)
            )
        if self.chosen.is_pose:
            wanted["space"] = "PLACEMENT"
        return {name: value for name, value in wanted.items() if getattr(self, name) != value}

    def effective(self) -> Transform:
        """The transform that the grid stands for, in its own axes: the exact rotation, if it is the printout of one."""
        return self.settled(self.usable())[0]

    def in_blender(self) -> Transform:
        """The same in Blender's axes and units."""
        return conventions.imported(self.effective(), *parameters.conventions_of(self))

    def options(self) -> Options:
        return Options(space=self.space, up=self.up)

    def in_world(self, context: Context) -> Array:
        """The world-space motion that it gives the active object."""
        active, matrix = context.view_layer.objects.active, self.in_blender().matrix
        return motions_for([active], matrix[None], self.options())[0, 0] if active else matrix

    def from_blender(self, matrix: Array) -> Array:
        """What the grid must hold to stand for a matrix in Blender's axes and units."""
        return conventions.exported(operations.from_matrix(matrix), *parameters.conventions_of(self)).matrix

    def build(self, inputs: parameters.Inputs) -> Transform:
        return self.in_blender()
