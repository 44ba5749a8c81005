"""Find the blocks of rows that have the shape of a matrix, and those that narrowly miss it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from .candidates import SHAPES, Candidate
from .rows import Row, row_groups
from .scanner import Token

_FLAT_LIST_SIZES = (9, 12, 16)


@dataclass(frozen=True, slots=True)
class Block:
    """Rows that are one matrix, or, with a `fault`, were probably meant to be one."""

    rows: list[Row]
    fault: str = ""
    last_line: int = 0
    """For one row that was joined from several lines, the last of them."""

    @property
    def start(self) -> int:
        return self.rows[0].start

    @property
    def end(self) -> int:
        return self.rows[-1].end

    @property
    def count(self) -> int:
        return _count(self.rows)


def find_blocks(tokens: Iterable[Token]) -> tuple[list[Block], str]:
    """The matrices of a clean text in order, damaged ones included; and what to say if there is none."""
    blocks: list[Block] = []
    largest: list[Row] = []
    for rows in row_groups(tokens):
        wrapped, rest = _unwrapped(rows)
        for block in (*wrapped, *_blocks(rest)):
            if not block.fault or _is_near_miss(block.rows):
                blocks.append(block)
            elif _count(block.rows) > _count(largest):
                largest = block.rows
    return sorted(blocks, key=lambda block: block.start), _fault(largest) if largest else ""


def _unwrapped(rows: list[Row]) -> tuple[list[Block], list[Row]]:
    """The matrices that were broken over lines where the room ran out, and the other rows."""
    wrapped, rest, start = [], [], 0
    for end in range(1, len(rows) + 1):
        row, last = rows[min(end, len(rows) - 1)], rows[end - 1]
        if end < len(rows) and not (row.label or row.bracketed or last.bracketed) and row.line == last.line + 1:
            continue
        run, start = rows[start:end], end
        is_broken = len(run) > 1 and len(run[0].numbers) > 4 and _count(run) in (12, 16)
        numbers = [number for each in run for number in each.numbers] if is_broken else []
        if is_broken and Candidate([numbers], [0]).is_sure:
            wrapped.append(Block([run[0]._replace(numbers=numbers, end=last.end)], last_line=last.line))
        else:
            rest += run
    return wrapped, rest


def _count(rows: list[Row]) -> int:
    return len(rows[0].numbers) if len(rows) == 1 else sum([len(row.numbers) for row in rows])


def _blocks(rows: list[Row]) -> Iterator[Block]:
    leftover: list[Row] = []
    for start, end in _runs(rows):
        matrices = _matrices(rows[start:end])
        if matrices and _count(matrices[0]) < 16 and _looks_cut(rows, start, end):
            matrices = []
        if leftover and (matrices or rows[start].parted):
            yield Block(leftover, _fault(leftover))
            leftover = []
        yield from map(Block, matrices)
        if not matrices and not _is_prose(rows, start):
            leftover += rows[start:end]
    if leftover:
        yield Block(leftover, _fault(leftover))


def _runs(rows: list[Row]) -> Iterator[tuple[int, int]]:
    """The ranges of rows that are equally wide and not told apart by their labels."""
    start = 0
    for index in range(1, len(rows)):
        last, row = rows[index - 1], rows[index]
        alike = last.label.startswith(row.label) or (
            len(last.label) == len(row.label) and last.label[:-1] == row.label[:-1]
        )
        if row.parted or not alike or len(last.numbers) != len(row.numbers):
            yield start, index
            start = index
    if rows:
        yield start, len(rows)


def _matrices(run: list[Row]) -> list[list[Row]]:
    """Split equally wide rows into matrices; none if they do not divide."""
    width = len(run[0].numbers)
    if width in _FLAT_LIST_SIZES:
        return [[row] for row in (run[1:] if run[1:] and _counts_up(run[0].numbers) else run)]
    if width == 1:
        is_list = len(run) in _FLAT_LIST_SIZES and not any(row.label for row in run[1:])
        return [[run[0]._replace(numbers=[row.numbers[0] for row in run], end=run[-1].end)]] if is_list else []
    unindexed = [row._replace(numbers=row.numbers[1:]) for row in run[:5]]
    if _is_numbering([row.numbers[0] for row in run[:5]], unindexed, run):
        return [unindexed]
    if _is_numbering(run[0].numbers, run[1:], run):
        return [run[1:]]
    if width not in (3, 4):
        return []
    starts = [index for index, row in enumerate(run) if row.spaced or not index]
    paragraphs = [run[start:end] for start, end in zip(starts, [*starts[1:], len(run)])]
    for pieces in (paragraphs, [run]):
        if all(len(piece) in (3, 4) for piece in pieces):
            return pieces
    stacked = width == 4 and len(run) % 4 == 0 and all(map(_is_bottom_row, run[3::4]))
    return [run[start : start + 4] for start in range(0, len(run), 4)] if stacked else []


def _is_numbering(numbers: list[str], rest: list[Row], whole: list[Row]) -> bool:
    """Whether some numbers are a data frame's header or index, and only the rest is a matrix."""
    if not (len(rest) in (3, 4) and len(rest[0].numbers) in range(len(rest), 5) and _counts_up(numbers)):
        return False
    if 5 in (len(whole), len(whole[0].numbers)):
        return True
    if numbers is whole[0].numbers and not float(numbers[0]):  # No transform begins so, but for one that counts on.
        return not (_is_bottom_row(whole[-1]) or _counts_up(numbers + rest[0].numbers))
    has_decimals = all("." in number or "," in number for row in rest for number in row.numbers)
    is_rotation = Candidate([row.numbers for row in rest], [0] * len(rest)).is_sure
    return all(map(str.isdigit, numbers)) and (has_decimals or is_rotation) and not _is_bottom_row(whole[-1])


def _counts_up(numbers: list[str]) -> bool:
    with suppress(ValueError):
        first = float(numbers[0])
        return (
            len(numbers) > 2 and first in (0, 1) and all(float(each) == first + at for at, each in enumerate(numbers))
        )
    return False


def _is_bottom_row(row: Row) -> bool:
    digits = [number.lower().partition("e")[0].strip("+-0.,f") for number in row.numbers]
    return digits == ["", "", "", "1"]


def _is_prose(rows: list[Row], index: int) -> bool:
    """Whether this row is one named number, or is short and on a line with no more numbers than words."""
    if len(rows[index].numbers) == 1 and rows[index].label:
        return True
    nearby = [row for row in rows[max(index - 4, 0) : index + 5] if row.line == rows[index].line]
    return len(rows[index].numbers) < 3 and _count(nearby) <= sum(row.words for row in nearby)


def _looks_cut(rows: list[Row], start: int, end: int) -> bool:
    """Whether a small matrix may be what is left of a larger one with a damaged row."""
    run = rows[start:end]
    if len(run[0].numbers) in _FLAT_LIST_SIZES:
        beside = [row for row in rows[max(start - 1, 0) : start] + rows[end : end + 1] if not row.bracketed]
        cut = any(row.line in (run[0].line, run[-1].line) and len(row.numbers) > 1 for row in beside)
        return run[0].among_words or (cut and not run[0].bracketed)
    before = start > 0 and not run[0].parted and not run[0].label and not _is_prose(rows, start - 1)
    before = before and not _counts_up(rows[start - 1].numbers)
    after = end < len(rows) and not rows[end].parted and not _is_prose(rows, end)
    # A block that opens with a label of its own is the next matrix.
    after = after and not (rows[end].label and len(rows) > end + 1 and not rows[end + 1].label)
    return before or after or (len(run) == 3 and _is_bottom_row(run[2]))


def _is_near_miss(rows: list[Row]) -> bool:
    if len(rows) == 1:
        return _count(rows) in (11, 15, 17)
    full = sum(len(row.numbers) == 4 and not row.label for row in rows)
    return 2 <= full <= 4 and 11 <= _count(rows) <= 20


def _fault(rows: list[Row]) -> str:
    first, last = rows[0].line, rows[-1].line
    where = f"line {first}" if first == last else f"lines {first} to {last}"
    widths = [len(row.numbers) for row in rows]
    found = f"Found {_counted(sum(widths), 'number')} on {where}"
    if len(rows) > 1:
        kinds = [(width, len(list(same))) for width, same in groupby(widths)]
        found += ", as " + ", ".join(f"{_counted(n, 'row')} of {width}" for width, n in kinds[:6])
        usual = max(set(widths[:20]), key=lambda width: (widths[:20].count(width), width))
        if odd := next((row for row in rows if len(row.numbers) != usual), None):
            found += f"; line {odd.line} has {len(odd.numbers)}, not {usual}"
    if any(row.among_words or row.words for row in rows[1:] or rows):
        found += ", among words or formulas, which are not evaluated"
    elif len(rows) == 3 and _is_bottom_row(rows[2]):
        found += ", ending in 0 0 0 1: a row is missing"
    return f"{found}. {SHAPES}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
