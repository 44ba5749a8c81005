"""Group the rows of numbers in loose text by the brackets around them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .scanner import WORDS, Token


class Row(NamedTuple):
    """Numbers that stand together, still as text, and what stood before them."""

    numbers: list[str]
    line: int
    start: int
    end: int
    label: str  # The letters of the words before it on its line.
    words: int  # How many words stand around it on its line.
    parted: bool  # Whether a line of words comes between it and the row before.
    spaced: bool  # Whether an empty line does.
    factor: str  # MATLAB's common factor.
    bracketed: bool = False  # Whether it has brackets of its own.
    is_grid: bool = False  # Whether it is one list that is laid out as a square.
    among_words: bool = False  # Whether it shares the nearest brackets with words, as in a list of formulas.


@dataclass(slots=True)
class _Group:
    """What has been read between one pair of brackets."""

    rows: list[Row] = field(default_factory=list)
    plain: bool = True  # Whether it is one list of numbers, whatever its line breaks.
    wordy: bool = False
    label: str = ""
    words: int = 0
    parted: bool = False
    spaced: bool = False

    def add(self, own: Token | Row, /, factor: str = "", **flags: bool) -> None:
        label, words, parted, spaced = self.label, self.words, self.parted, self.spaced
        self.rows.append(Row(own.numbers, own.line, own.start, own.end, label, words, parted, spaced, factor, **flags))
        self.label, self.words, self.parted, self.spaced = "", 0, False, False

    def add_word(self, word: Token) -> None:
        self.plain, self.wordy = False, True
        self.label = self.label[:80] + "".join(filter(str.isalpha, word.text[:80]))
        self.words += 1
        self.parted |= word.kind == "header"

    def end_line(self, line: int, following: int) -> None:
        if self.words and self.rows and self.rows[-1].line == line:
            self.rows[-1] = self.rows[-1]._replace(words=self.rows[-1].words + self.words)
        elif self.words:
            self.parted = True
        self.label, self.words, self.spaced = "", 0, self.spaced or following > line + 1


def row_groups(tokens: Iterable[Token]) -> Iterator[list[Row]]:
    """The rows of each pair of brackets that holds several, and last those outside all brackets."""
    stack, factor, last, line = [group := _Group()], "", "", 1
    for token in tokens:
        if token.line > line:
            group.end_line(line, token.line)
        if token.numbers:
            group.add(token, factor)
            factor = ""
        elif token.kind in WORDS:
            group.add_word(token)
        elif token.kind == "factor":
            factor, group.parted = token.text.rstrip(" *"), True
        elif token.kind == "semicolon" and last == "numbers":
            group.plain = False
        elif token.kind == "open":
            group.plain = False
            stack.append(group := _Group())
        elif token.kind == "close" and len(stack) > 1:
            inner, group = stack.pop(), stack[-1]
            if rows := _close(inner, group):
                yield rows
        last, line = token.kind, token.line + token.text.count("\n")
    group.end_line(line, line + 1)
    yield from (each.rows for each in reversed(stack))


def _close(inner: _Group, outer: _Group) -> list[Row]:
    """Hand a single row up to the outer group; return the rows if there are several."""
    rows = [row._replace(among_words=True) if inner.wordy and not row.bracketed else row for row in inner.rows]
    widths = [len(row.numbers) for row in rows]
    if inner.plain and len(rows) > 1 and sum(widths) <= 17 and widths != [3] * 4 and widths != [4] * 3:
        numbers = [number for row in rows for number in row.numbers]
        rows = [rows[0]._replace(numbers=numbers, end=rows[-1].end, is_grid=widths in ([3] * 3, [4] * 4))]
    if len(rows) > 1:
        outer.parted = True
        return rows
    if rows and len(rows[0].numbers) > 1:  # One number in brackets is an index or a time.
        outer.add(rows[0], bracketed=True, is_grid=rows[0].is_grid, among_words=rows[0].among_words)
    return []
