"""Cut clean text into rows of numbers, grouped by the brackets around them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_ENDS = r"""\s,;()\[\]{}<>|"'&$=:"""
_ROW_TOKEN = re.compile(
    rf"""
      (?P<row>
        (?<![^\n]) (?: [ \t]*+ -? [0-9]++ (?:\.[0-9]*+)?+ (?:e[-+]?[0-9]++)?+ (?=[ \t\n]) ){{3,}}+ (?=[ \t]*+\n)
      )
    | (?P<factor> [0-9]\.[0-9]++e[-+][0-9]++ [ ]*+ \* (?=[ \t]*+\n) )
    | (?P<stamp> [0-9]++ (?::[0-9][0-9])++ (?:[.,][0-9]++)? )
    | (?P<number>
        (?: (?<![0-9.],) [-+]? [0-9]++,[0-9]++ (?:e[-+]?[0-9]++)? (?!,[-+.0-9])
          | [-+]? (?: (?:[0-9]++\.?+[0-9]*+|\.[0-9]++) (?:[ed][-+]?[0-9]++)? [fdl]? | nan | inf(?:inity)? )
        ) (?![^{_ENDS}]) (?![ ]?[:=])
      )
    | (?P<word> (?:[-+][ ](?=[0-9.]))? [^{_ENDS}]++ )
    | (?P<line> \n ) | (?P<open> [(\[{{] ) | (?P<close> [)\]}}] ) | (?P<semicolon> ; )
    """,
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(slots=True)
class Row:
    """Numbers that stand together, still as text, and what stood before them."""

    numbers: list[str]
    start: int
    line: int
    label: str  # The letters of the words before it on its line.
    words: int  # How many words stand around it on its line.
    parted: bool  # Whether a line of words comes between it and the row before.
    spaced: bool  # Whether an empty line does.
    end: int = 0
    factor: str = ""  # MATLAB's common factor.
    bracketed: bool = False  # Whether it has brackets of its own.
    is_grid: bool = False  # Whether it is one list that is laid out as a square.
    among_words: bool = False  # Whether it shares the nearest brackets with words, as in a list of formulas.


@dataclass(slots=True)
class _Group:
    """What has been read between one pair of brackets."""

    rows: list[Row] = field(default_factory=list)
    current: Row | None = None
    cells: bool = False  # Whether semicolons part the cells of the current row, rather than rows.
    plain: bool = True  # Whether it is one list of numbers, whatever its line breaks.
    wordy: bool = False
    label: str = ""
    words: int = 0
    parted: bool = False
    spaced: bool = False
    filled: bool = True  # Whether the current line holds anything.

    def add(self, numbers: list[str], start: int, line: int) -> Row:
        row = Row(numbers, start, line, self.label, self.words, self.parted, self.spaced)
        self.rows.append(row)
        self.label, self.words, self.parted, self.spaced, self.cells, self.filled = (
            "",
            0,
            False,
            False,
            False,
            True,
        )
        return row

    def add_word(self, word: str) -> None:
        self.current, self.plain, self.wordy, self.filled = None, False, True, True
        self.label = self.label[:80] + "".join(filter(str.isalpha, word[:80]))
        self.words += 1

    def end_line(self, line: int) -> None:
        if self.rows and self.rows[-1].line == line:
            self.rows[-1].words += self.words
        elif self.words:
            self.parted = True
        self.spaced |= not self.filled
        self.current, self.label, self.words, self.filled = None, "", 0, False


def row_groups(text: str) -> Iterator[list[Row]]:
    """The rows of each pair of brackets that holds several, and last those outside all brackets."""
    stack = [group := _Group()]
    line, factor = 1, ""
    for token in _ROW_TOKEN.finditer(text + "\n"):
        kind = token.lastgroup
        if kind == "row":  # A whole line of plain numbers. Long files are made of these, so they are one token.
            row = group.add(token[0].split(), token.end() - len(token[0].lstrip()), line)
            row.end, row.factor, factor = token.end(), factor, ""
        elif kind == "number":
            if group.current is None:
                group.current = group.add([], token.start(), line)
                group.current.factor, factor = factor, ""
            group.current.numbers.append(token[0])
            group.current.end = token.end()
        elif kind == "line":
            group.end_line(line)
            line += 1
        elif kind == "word":
            group.add_word(token[0])
        elif kind == "semicolon" and group.current is not None:
            group.cells |= len(group.current.numbers) == 1
            if not group.cells:
                group.current, group.plain = None, False
        elif kind == "open":
            group.current, group.plain = None, False
            stack.append(group := _Group())
        elif kind == "close" and len(stack) > 1:
            inner, group = stack.pop(), stack[-1]
            if rows := _close(inner, group):
                yield rows
        elif kind == "factor":
            factor, group.parted = token[0].rstrip(" *"), True
        else:
            group.current = None
    yield from (each.rows for each in reversed(stack))


def _close(inner: _Group, outer: _Group) -> list[Row]:
    """Hand a single row up to the outer group; return the rows if there are several."""
    rows, outer.filled = inner.rows, True
    widths = [len(row.numbers) for row in rows]
    if inner.plain and len(rows) > 1 and sum(widths) <= 17 and widths != [3] * 4 and widths != [4] * 3:
        rows[0].numbers = [number for row in rows for number in row.numbers]
        rows[0].end, rows[0].is_grid = rows[-1].end, widths in ([3] * 3, [4] * 4)
        del rows[1:]
    for row in rows:
        row.among_words |= inner.wordy and not row.bracketed
    if len(rows) > 1:
        outer.parted = True
        return rows
    if rows and len(rows[0].numbers) > 1:  # One number in brackets is an index or a time.
        row = outer.add(rows[0].numbers, rows[0].start, rows[0].line)
        row.among_words, row.bracketed, row.end, row.is_grid = rows[0].among_words, True, rows[0].end, rows[0].is_grid
    return []
