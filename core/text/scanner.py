"""The one scanner. Every source of matrices reads its tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .numerals import NUMBER, UNSIGNED

OPENCV = r"!!opencv-matrix\s++rows: ?\d\s++cols: ?\d\s++dt: ?\w\s++data:"
_ENDS = r"""\s,;()\[\]{}<>|"'&$=:"""
_GAP = r"""(?:[^\S\n]|[,<>|"'&$])"""
_NUMBER = re.compile(rf"{NUMBER}(?![^{_ENDS}])(?![ ]?[:=])")
_TOKEN = re.compile(
    rf"""
      (?P<factor> {UNSIGNED} (?<=e[-+][0-9][0-9]) [ ]*+ \* (?=[ \t]*+\n) )  # MATLAB's common factor.
    | (?P<stamp> [0-9]++ (?::[0-9][0-9])++ (?:[.,][0-9]++)? | (?<=[\])]) [ ]? [:=] )  # A time; the end of an index.
    | (?P<numbers> {_NUMBER.pattern} (?: {_GAP}*+ ; (?: (?:{_GAP}|;)*+ {_NUMBER.pattern} )++  # Cells of a table.
                                       | (?: [ ] -? {UNSIGNED} (?=[ ][-0-9]|\n) | {_GAP}++ {_NUMBER.pattern} )*+ ) )
    | (?P<header> {OPENCV.replace(" ", "[ ]")} )
    | (?P<key> [^{_ENDS}]++ (?=["']?[ \t]*+[:=>]) )
    | (?P<word> (?:[-+][ ](?=[0-9.]))? [^{_ENDS}]++ )
    | (?P<open> [(\[{{] ) | (?P<close> [)\]}}] ) | (?P<semicolon> ; )
    """,
    re.VERBOSE,
)
_is_plain = re.compile(r"[-+.0-9e ]*+").fullmatch
WORDS = ("word", "key", "header")


class Token(NamedTuple):
    kind: str
    """The name of a group in `_TOKEN`. All the `numbers` that stand side by side on a line are one token."""
    text: str
    numbers: list[str]
    line: int
    start: int
    end: int


def scan(text: str) -> Iterator[Token]:
    """The tokens of a text. Spaces, commas, quotes and the like only part them."""
    line, counted, none = 1, 0, list[str]()
    for found in _TOKEN.finditer(text):
        kind, spelled, (start, end) = found.lastgroup or "", found[0], found.span()
        numbers = none if kind != "numbers" else spelled.split() if _is_plain(spelled) else _NUMBER.findall(spelled)
        line, counted = line + text.count("\n", counted, start), start
        yield Token(kind, spelled, numbers, line, start, end)
