"""Read a matrix that another program printed. Nothing is evaluated, and nothing is guessed silently."""

import decimal
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import AmbiguousLayoutError, AnyAxisError
from ..operations import from_matrix
from ..transform import Transform
from ..values import Array
from .blocks import Block, find_blocks
from .cleaning import MAX_SIZE, check_size, cleaned

_LAYOUTS = ("AUTO", "ROWS", "COLUMNS")
_BLENDER = re.compile(r"(?:\bMatrix\(\s*[(\[]\s*(?:Vector\()?[(\[]|<Matrix \dx\d\s*\()\s*\Z")
_BY_COLUMNS = {
    "glTF": re.compile(r'"matrix"\s*:\s*\[[\s"]*\Z'),
    "CSS": re.compile(r"\bmatrix3d\(\s*\Z"),
    "GLSL": re.compile(r"\bd?mat[34](?:x[34])?(?: \w+)?\s*\([\s(]*(?:(?:glm::)?d?vec[34]\(\s*)?\Z"),
    "USD": re.compile(r"\bGf\.?Matrix[34][df]\([\s(]*\Z"),
}
_USD_FILE = re.compile(r"\bmatrix[34]d(?:\[\])? [\w:.]++ *+=|\bxformOp:transform\b")
_USD_ROWS = re.compile(r"\(\s*\(\s*\Z")


@dataclass(frozen=True, eq=False)
class Reading:
    """A matrix by rows, and what the user should know about how it was read."""

    matrix: Array
    notes: tuple[str, ...]


class Document:
    """The matrices that a text holds."""

    def __init__(self, source: str | bytes) -> None:
        self._text = cleaned(source)
        self._blocks, nothing = find_blocks(self._text)
        if not self._blocks:
            raise AnyAxisError(nothing)
        self._usd = bool(_USD_FILE.search(self._text))

    def __len__(self) -> int:
        return len(self._blocks)

    def line(self, index: int) -> int:
        """The line on which a matrix starts."""
        return self._blocks[index].rows[0].line

    def title(self, index: int) -> str:
        """The last words before a matrix."""
        start, previous = self._blocks[index].rows[0].start, self._blocks[index - 1].rows[-1].start * (index > 0)
        return " ".join(re.findall(r"\b[^\W\d][\w./-]*+", self._text[max(start - 200, previous) : start])[-3:])

    def read(self, index: int = 0, layout: str = "AUTO") -> Reading:
        """One of the matrices, counted from 0. `layout` says whether the text lists its rows or its columns."""
        if layout not in _LAYOUTS:
            raise AnyAxisError(f"Expected AUTO, ROWS or COLUMNS for the layout, got {layout!r}")
        if not isinstance(index, int) or not 0 <= index < len(self):
            holds = f"{len(self)} matrices, 0 to {len(self) - 1}" if len(self) > 1 else "one matrix, at index 0"
            raise AnyAxisError(f"There is no matrix at index {index}: the text holds {holds}")
        block = self._blocks[index]
        notes = [f"Found {len(self)} matrices; this is index {index}, from line {self.line(index)}"] * (len(self) > 1)
        if block.fault:
            raise AnyAxisError(block.fault + f". The text holds {len(self) - 1} more: choose by index" * bool(notes))
        lead = self._lead(block)
        source = next((name for name, pattern in _BY_COLUMNS.items() if pattern.search(lead)), "")
        source = source or "USD" * bool(self._usd and _USD_ROWS.search(lead))
        if _BLENDER.search(lead):
            notes += ["A Blender Matrix is always read by rows"] * (layout == "COLUMNS")
            layout = "ROWS"
        elif source and layout == "AUTO":
            notes.append(f"Read by columns, as {source} stores it")
            layout = "COLUMNS"
        return Reading(_arranged(block, _values(block), layout), tuple(notes))

    def _lead(self, block: Block) -> str:
        start = block.rows[0].start
        return self._text[max(start - 200, 0) : start]


def _values(block: Block) -> Array:
    entries = [(text, row.line) for row in block.rows for text in row.numbers]
    if commas := [(text, line) for text, line in entries if "," in text]:
        thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text) for text, _ in commas)
        if thousands or any("." in text for text, _ in entries):
            text, line = commas[0]
            raise AnyAxisError(
                f"On line {line}, the comma in {text:.30} may mark decimals, thousands or two numbers. "
                "Write decimal points, and no thousands separators"
            )
    return np.array([_value(text, line, block.rows[0].factor) for text, line in entries])


def _value(text: str, line: int, factor: str) -> float:
    spelled = text.lower().replace(",", ".")
    if "n" not in spelled:
        spelled = spelled.rstrip("fdl").replace("d", "e")
    value = float(spelled)
    if factor and value and math.isfinite(value):  # In decimal, so that 0.0036 times 100 is 0.36 to the last bit.
        exact = decimal.Context(prec=60, traps=[])
        value = float(exact.multiply(exact.create_decimal(spelled), exact.create_decimal(factor)))
    if not math.isfinite(value):
        raise AnyAxisError(f"Line {line} holds {text:.30}, which is not a finite number")
    return value


def _arranged(block: Block, values: Array, layout: str) -> Array:
    line, width = block.rows[0].line, len(block.rows[0].numbers)
    by_columns = layout == "COLUMNS"
    if len(values) == 12:
        if width == 3 and layout == "AUTO":
            raise AmbiguousLayoutError(
                f"Line {line} starts 4 rows of 3 numbers. If they are the X, Y and Z axes and then the "
                "translation, set layout to COLUMNS; as ROWS they are no transform"
            )
        if width == (4 if by_columns else 3):
            shape, other = ("3 rows of 4", "ROWS") if by_columns else ("4 rows of 3", "COLUMNS")
            raise AnyAxisError(f"Line {line} starts {shape} numbers, which can be read only with layout {other}")
    grid = values.reshape((-1, 3 + (len(values) == 16)) if by_columns else (3 + (len(values) == 16), -1))
    grid = grid.T if by_columns else grid
    matrix = np.eye(4)
    matrix[: grid.shape[0], : grid.shape[1]] = grid
    if layout == "AUTO" and matrix[3, :3].any() and not matrix[:3, 3].any():
        bottom = ", ".join(f"{value:g}" for value in matrix[3, :3])
        raise AmbiguousLayoutError(
            f"The matrix on line {line} is ambiguous: ({bottom}) is a translation if it is stored by columns, "
            "or a perspective if by rows. Set layout to COLUMNS or ROWS"
        )
    return matrix


def file_bytes(path: str) -> bytes:
    """The content of a file that is small enough to be read."""
    try:
        if not Path(path).is_file():
            raise AnyAxisError(f"There is no file at {path}")
        check_size(Path(path).stat().st_size)
        with open(path, "rb") as file:
            return file.read(MAX_SIZE + 1)
    except OSError as error:
        raise AnyAxisError(f"Cannot read {path}: {error.strerror}") from None


def read_matrix(text: str | bytes, layout: str = "AUTO", index: int = 0) -> Transform:
    """The matrix in a text, or in the bytes of a file. `layout` is AUTO, ROWS or COLUMNS; `index` counts from 0."""
    return from_matrix(Document(text).read(index, layout).matrix)
