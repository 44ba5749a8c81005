"""Decode the input, refuse what cannot be read safely, and reduce spellings to one. Line numbers are kept."""

import codecs
import re

import numpy as np

from ..errors import AnyAxisError
from . import mathutils_values
from .candidates import Candidate, is_turn
from .numerals import NUMBER

MAX_SIZE = 16 * 2**20
MAX_DEPTH = 200

_MARKS = {"\ufeff".encode(f"utf-{bits}-{end}"): f"utf-{bits}" for bits in (32, 16) for end in ("le", "be")}
_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\x1a│⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠`", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("\r\x0b\x0c\x85\u2028\u2029", "\n")
    | {"，": ",", "；": ";", "“": '"', "”": '"'}
)
_ITK = "an ITK transform (.tfm), which has its own center, direction and LPS axes"
_FOREIGN = (
    (r"\#Insight Transform File", _ITK),
    (r"\nTransform: \w++_(?:double|float)", _ITK),
    (r"\nFixedParameters:", _ITK),
    (r"\nsrc volume info", "a FreeSurfer transform (.lta), which may be in voxel coordinates"),
    (r"\n\(TransformParameters ", "an elastix parameter file, which has its own center and direction"),
    (r"xformOpOrder = \[[^\]]*?(?:orient\", \"xformOp:tr|scale\", \"xformOp:[ot])", "a USD chain in an unusual order"),
    (r"Columns? \d++(?: (?:through|and) \d++)?:?\n", "MATLAB or Octave output that is split into groups of columns"),
    (r"transform ?[:=] ?[\"']?matrix\(", "a 2D CSS or SVG matrix(); only matrix3d() is read"),
)
"""Each pattern begins with plain text, which `re` finds many times as fast."""
_FORMULA = re.compile(
    r"[\])]{2}(?:\.T\b|\.(?:inverted|transposed?)\(| ?[*@/] ?[\w(\[])|;[-\d., ]{5,99}\]'"
    r"|(?:[\d)] ?[*@] ?|\b(?:inv|transpose)\(|[=(] ?-)(?:(?:np\.array|Matrix)\(|\[)"
)
_FORMULA_SIGNS = ("])", ")]", "]]", "))", "*", "@", "]'", "inv(", "transpose(", "-[", "-np", "-Mat")
_STRING_OR_COMMENT = re.compile(
    r""""[^"\n]*+"|(?<![\w:\\.])(?:(?:\#(?!\d++:)|%|//)[^\n]*+|/\*.*?(?:\*/|\Z))""", re.DOTALL
)
_QUOTED_NUMBER = re.compile(f'"{NUMBER}"')
_SPELLINGS = [
    (sign, re.compile(pattern, re.MULTILINE), replacement)
    for sign, pattern, replacement in (
        ("\\", r"\\begin\{(?:\w?matrix|smallmatrix|array)\*?\}(?:\{[lcr|]++\})?", "["),
        ("\\", r"\\end\{(?:\w?matrix|smallmatrix|array)\*?\}", "]"),
        ("\\n", r"(?<=[\d.\], ])(?:\\r)?\\n(?=[-+\d\[ ])", ";"),  # The line breaks of a string in a log.
        ("|", r"^[ \t]*+\w++ ?= ?(?=\|)", ""),  # A name beside the middle row of a drawn matrix.
        ("\\", r"\\\\(?:\[[\d.]++\w\w\])?", ";"),
        ("\\", r"\\[,;! ]|\\phantom\{-\}|\\hline", " "),
        ("{,}", r"\{,\}", ","),
        ("\\", r" ?\\(?:times|cdot) ?10\^(?:\{([-+]?\d++)\}|(\d))", r"e\1\2"),
        (".float", r"\b(?:np|numpy)\.float(?:32|64)\(([^()\n]{1,40})\)", r"\1"),
        ("Basis", r"(?<=Transform3D\()\s*+Basis\(((?:\s*+Vector3\([^()]*+\),?){3})\s*+\)", r"\1"),
        ("Transform3D", r"Vector3(?=\()", ""),
        ("- ", r"^[ \t]*+(?:- )++(?=\[|\S++[ \t]*+$)", ""),  # The bullets of a YAML list.
        (" - ", r"(?<=[A-Za-z\]]) - ", " "),  # The dash between a log level and its message.
    )
]
"""What a text must hold for a pattern to be tried, the pattern, and what replaces it."""
_INTEGER_LIST = re.compile(r"(?<![\w.,])[-+]?\d++(?:[ )\]}]*+[,\n][\s,()\[\]{}]*+[-+]?\d++){2,191}(?![\w.]| +[-+\d])")
_LONG, _CONTEXT = 200_000, 2000
_THREE_NUMBERS = re.compile(rf"""[0-9](?:[-+\s,;|&()\[\]<>"'.]++(?:\w{{1,12}}["']? ?[:=] ?)?{NUMBER}){{2,}}+""")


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
    text = re.sub(r"\x1b\[[\d;]*+m", "", text).replace("\r\n", "\n")
    for code, replacement in _CHARACTERS.items():  # Far quicker than `translate`, as most of them are not there.
        text = text.replace(chr(code), replacement)
    _check_depth(text)
    return text


def cleaned(text: str) -> str:
    """Plain text with comments removed, and every dialect's brackets and numbers spelled alike."""
    lined = f"\n{text}\n"
    for pattern, name in _FOREIGN:
        if re.search(pattern, lined):
            raise AnyAxisError(f"This is {name}. It is not supported: export a plain 4x4 matrix instead")
    if any(sign in text for sign in ('"', "#", "%", "//", "/*")):
        text = _STRING_OR_COMMENT.sub(_uncommented, text)
    text = _without_long_prose(text) if len(text) > _LONG else text
    if any(sign in text for sign in _FORMULA_SIGNS) and (formula := _FORMULA.search(text)):
        line = text.count("\n", 0, formula.start()) + 1
        raise AnyAxisError(f"Line {line} is a formula ({formula[0]!r:.30}), and nothing is evaluated. Paste its result")
    text = mathutils_values.labeled(text)
    for sign, spelling, replacement in _SPELLINGS:
        text = spelling.sub(replacement, text) if sign in text else text
    return _INTEGER_LIST.sub(_with_spaces, text) if re.search(r",\d", text) else text


def _with_spaces(found: re.Match[str]) -> str:
    """A comma between digits parts two numbers, not decimals, if another in the list must; or to make a transform."""
    entries = re.findall(r"[-+]?\d++", found[0])
    is_sure = any(Candidate([entries[:count]], [0]).is_sure for count in (9, 12, 16) if not len(entries) % count)
    if len(entries) == 12 and (axes := np.array(entries, float).reshape(3, 4)[:, :3]).any(axis=0).all():
        with np.errstate(all="ignore"):  # No bottom row bears a 3x4 out, and its scale may be uneven.
            is_sure |= is_turn(axes / np.linalg.norm(axes, axis=0))
    return found[0].replace(",", ", ") if is_sure or re.search(r"\d,(?:[-+]|\d++,)\d", found[0]) else found[0]


def _without_long_prose(text: str) -> str:
    """Leave one word, and the line breaks, of each long stretch that has no three numbers in a row."""
    kept, end, position = [], 0, 0
    while found := _THREE_NUMBERS.search(text, position):
        start = text.rfind("\n", 0, max(found.start() - _CONTEXT, 0)) + 1
        if start > end:
            kept += ["prose", "\n" * text.count("\n", end, start)]
        position = found.end()
        stop = text.find("\n", position + 2 * _CONTEXT) + 1 or len(text)
        kept.append(text[max(start, end) : stop])
        end, position = max(stop, end), max(position, stop - _CONTEXT)
    return "".join(kept) if kept else text[:_CONTEXT]


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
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
    if _QUOTED_NUMBER.fullmatch(match[0]):
        return f" {match[0]} "
    return match[0] if match[0].startswith('"') else " " + "\n" * match[0].count("\n")
