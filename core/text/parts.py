"""Short groups of numbers with a label, such as a translation or a quaternion, and what their labels make of them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from .candidates import words_of
from .numerals import SIGNED

Role = Literal["translation", "position", "center", "scale", "rotation", "rpy", "step", "harmless", "unknown"]
_ROLES: dict[Role, str] = {
    "rpy": r"rpy|roll pitch yaw",
    "harmless": (
        r"euler\w*|angles?|yaw|axis|rvecs?|\w*size|spacing|eigen\w*|singular|dist\w*|err\w*|colou?r|shape|velocity"
        r"|linear|angular|acc\w*|normal|std|sigma|\w*variance|version|dim\w*|weights?|gravity|bias|centroid"
    ),
    "step": r"rotate|lookat|skew",
    "scale": r"scal(?:e|ing)",
    "center": r"c|cent(?:er|re)|pivot|camera (?:position|pos)",
    "translation": r"t\d*|tvecs?|trans|transl\w*|offset|origin|shift|xyz",
    "position": r"pos(?:ition)?|loc(?:ation)?",
    "rotation": r"q|qvec|quat\w*|rot|rotation|orient\w*|[xyzw]{4}",
}
"""The first role with a word in a label is that of its numbers."""

NEAR = 400
"""The parts of one pose stand within this many characters of each other."""
NUMBER = rf"(?:[-+]?\d++,\d++(?=[ \t;\n]|\Z)|{SIGNED})f?"
OPENCV = r"!!opencv-matrix\s++rows: ?\d\s++cols: ?\d\s++dt: ?\w\s++data:"
_BETWEEN = r"""[\s,;|()\[\]<>"]"""
_LIST = re.compile(rf"(?<![\w.:+-]){NUMBER}(?![\w.]|:\d)(?:{_BETWEEN}++{NUMBER}(?![\w.]|:\d))*+")
_ASSIGNED = r"""["']? ?[:=] *+["']?"""
_COMPONENT = re.compile(rf"([xyzw]){_ASSIGNED}({NUMBER})", re.IGNORECASE)
_COMPONENTS = re.compile(
    rf"""(?<![\w.])([\w.]{{0,24}}?)[xyzw]{_ASSIGNED}{NUMBER}(?:[\s,;"']++\1[xyzw]{_ASSIGNED}{NUMBER}){{2,3}}""",
    re.IGNORECASE,
)
_FILLERS = re.compile(
    rf"{OPENCV}|\b(?:np\.)?array\b|\b(?:new|is|in|data|values?|vec(?:tor)?[34]?[df]?|float[34])\b", re.IGNORECASE
)
_ORDER = re.compile(r"(?<![a-z])(q?[xw](?:[\s,_]*+q?[xyzw]){3})(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Part:
    label: str
    numbers: list[str]
    line: int = 0
    order: str = ""
    """The letters of its components, such as "wxyz", where the text gives them."""
    start: int = 0
    end: int = 0

    @property
    def role(self) -> Role:
        return role_of(self.label)

    @property
    def vector(self) -> list[str]:
        """Its numbers in the order x, y, z and w, as far as that is known."""
        return [self.numbers[self.order.index(axis)] for axis in "xyzw" if axis in self.order] or self.numbers


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role:
    words = words_of(label)
    if label.startswith("<"):
        return "step"
    if words == "s":
        return "scale"
    return next((role for role, pattern in _ROLES.items() if re.search(rf"\b(?:{pattern})\b", words)), "unknown")


def order_in(label: str) -> str:
    """The order of a quaternion that a label spells out, as in "quat (w, x, y, z)"; empty if it does not."""
    found = _ORDER.search(label)
    letters = re.sub("[^xyzw]", "", found[1].lower()) if found else ""
    return letters if len(set(letters)) == 4 else ""


def parts_in(text: str) -> list[Part]:
    """The groups of three or four numbers in a clean text, in order."""
    spans: list[tuple[re.Match[str], str, list[str], str]] = []
    if re.search(rf"[zZ]{_ASSIGNED}[-+.\d]", text):
        for found in _COMPONENTS.finditer(text):
            axes, values = zip(*_COMPONENT.findall(found[0]))
            if sorted(order := "".join(axes).lower()) in (list("xyz"), list("wxyz")):
                spans.append((found, found[1], list(values), order))
    lists = (found for found in _LIST.finditer(text) if len(found[0]) < 200)
    spans += [(found, "", numbers, "") for found in lists if 3 <= len(numbers := re.findall(NUMBER, found[0])) <= 4]
    parts, line, counted = [], 1, 0
    for found, stem, numbers, order in sorted(spans, key=lambda span: span[0].start()):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        label = _label(text[max(found.start() - 160, 0) : found.start()], stem)
        parts.append(Part(label, numbers, line, order or order_in(label) * (len(numbers) == 4), *found.span()))
    return parts


def _label(before: str, stem: str) -> str:
    """What the components' names begin with; or else the words of the last line that has any, after its last number."""
    if role_of(stem) != "unknown":
        return stem.strip("_.")
    if not stem and re.search(rf"q[xyzw]{_ASSIGNED}{NUMBER}\W*\Z", before):
        return "x, y, z"
    words = re.split(r"(?<![\w.])\d[\d.]*+(?!\w)", _FILLERS.sub(" ", before))[-1]
    last = next((line for line in reversed(words.split("\n")) if re.search(r"[^\W\d]", line)), "")
    return " ".join(re.findall(r"[^\W\d][\w.]*+", f"{last} {stem}")[-7:])
