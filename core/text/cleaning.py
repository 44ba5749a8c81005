"""Decode the input, refuse what cannot be read safely, and reduce spellings to one. Line numbers are kept."""

import codecs
import re

import numpy as np

from ..errors import AnyAxisError

MAX_SIZE = 16 * 2**20
MAX_DEPTH = 200

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\x1a│⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠`", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("\r\x0b\x0c\x85\u2028\u2029", "\n")
    | {"，": ",", "；": ";", "“": '"', "”": '"'}
)
_FOREIGN = {
    r"#Insight Transform File|^Transform: \w++_(?:double|float)|^FixedParameters:": (
        "an ITK transform (.tfm), which has its own center, direction and LPS axes"
    ),
    r"^src volume info": "a FreeSurfer transform (.lta), which may be in voxel coordinates",
    r"^\(TransformParameters ": "an elastix parameter file, which has its own center and direction",
    r"^ *+Columns? \d++(?: (?:through|and) \d++)?:?$": "MATLAB or Octave output that is split into groups of columns",
    r"transform ?[:=] ?[\"']?matrix\(": "a 2D CSS or SVG matrix(); only matrix3d() is read",
}
_FORMULA = re.compile(
    r"[\])]{2}(?:\.T\b|\.(?:inverted|transposed?)\(| ?[*@/] ?[\w(\[])|;[-\d., ]{5,99}\]'"
    r"|(?:[\d)] ?[*@] ?|\b(?:inv|transpose)\(|[=(] ?-)(?:(?:np\.array|Matrix)\(|\[)"
)
_STRING_OR_COMMENT = re.compile(
    r""""[^"\n]*+"|(?<![\w:\\.])(?:(?:\#(?!\d++:)|%|//)[^\n]*+|/\*.*?(?:\*/|\Z))""", re.DOTALL
)
_QUOTED_DECIMAL = re.compile(r'"[-+]?\d++,\d++(?:[eE][-+]?\d++)?"')
_SPELLINGS = [
    (re.compile(pattern, re.MULTILINE), replacement)
    for pattern, replacement in (
        (r"\\begin\{(?:\w?matrix|smallmatrix|array)\*?\}(?:\{[lcr|]++\})?", "["),
        (r"\\end\{(?:\w?matrix|smallmatrix|array)\*?\}", "]"),
        (r"(?<=[\d.\], ])(?:\\r)?\\n(?=[-+\d\[ ])", ";"),  # The line breaks of a string in a log.
        (r"^[ \t]*+\w++ ?= ?(?=\|)", ""),  # A name beside the middle row of a drawn matrix.
        (r"\\\\(?:\[[\d.]++\w\w\])?", ";"),
        (r"\\[,;! ]|\\phantom\{-\}|\\hline", " "),
        (r"\{,\}", ","),
        (r" ?\\(?:times|cdot) ?10\^(?:\{([-+]?\d++)\}|(\d))", r"e\1\2"),
        (r"\b(?:np|numpy)\.float(?:32|64)\(([^()\n]{1,40})\)", r"\1"),
        (r"^[ \t]*+(?:- )++(?=\[|\S++[ \t]*+$)", ""),  # The bullets of a YAML list.
        (r"(?<=[A-Za-z\]]) - ", " "),  # The dash between a log level and its message.
    )
]


def check_size(size: int) -> None:
    """Refuse input that is too large to be a matrix, before reading it."""
    if size > MAX_SIZE:
        raise AnyAxisError("The input is over the limit of 16 MB. Copy the matrix out of it")


def plain(source: str | bytes) -> str:
    """The text, with one kind of line ending, space and minus."""
    if not isinstance(source, str | bytes):
        raise AnyAxisError(f"Expected text, got {type(source).__name__}")
    check_size(len(source))
    text = source if isinstance(source, str) else _decoded(source)
    if "\0" in text:
        raise AnyAxisError("The input is binary data, not text. Save the matrix as text")
    text = re.sub(r"\x1b\[[\d;]*+m", "", text).replace("\r\n", "\n").translate(_CHARACTERS)
    _check_depth(text)
    return text


def cleaned(text: str) -> str:
    """Plain text with comments removed, and every dialect's brackets and numbers spelled alike."""
    for pattern, name in _FOREIGN.items():
        if re.search(pattern, text, re.MULTILINE):
            raise AnyAxisError(f"This is {name}. It is not supported: export a plain 4x4 matrix instead")
    text = _STRING_OR_COMMENT.sub(_uncommented, text)
    if formula := _FORMULA.search(text):
        line = text.count("\n", 0, formula.start()) + 1
        raise AnyAxisError(f"Line {line} is a formula ({formula[0]!r:.30}), and nothing is evaluated. Paste its result")
    for spelling, replacement in _SPELLINGS:
        text = spelling.sub(replacement, text)
    return text


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and max(even, odd) > len(data[:400]) / 4 + min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding:
        return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Digits, signs and spaces are the same in all Windows code pages; only the words would differ.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def _check_depth(text: str) -> None:
    brackets = np.frombuffer(text.encode("ascii", "ignore"), np.uint8)
    changes = np.zeros(256, np.int8)
    changes[list(b"([{")], changes[list(b")]}")] = 1, -1
    steps = changes[brackets]
    if np.cumsum(steps[steps != 0], dtype=np.int32).max(initial=0) > MAX_DEPTH:
        raise AnyAxisError(f"Brackets are nested more than {MAX_DEPTH} deep, so this is no matrix")


def _uncommented(match: re.Match[str]) -> str:
    if _QUOTED_DECIMAL.fullmatch(match[0]):
        return f" {match[0]} "
    return match[0] if match[0].startswith('"') else " " + "\n" * match[0].count("\n")
