"""Find matrices in JSON and XML by their keys. The standard library's parsers read them, and expand no entities."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from ..errors import AnyAxisError
from . import poses
from .candidates import SHAPES, Candidate, names_a_transform
from .cleaning import MAX_DEPTH

_NUMBER = re.compile(r"[-+]?(?:(?:\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf(?:inity)?)", re.IGNORECASE)
_TITLES = ("name", "label", "file_path", "img_name", "filename", "id", "objectid")
_LONGEST = 2000
"""No matrix is spelled with more characters."""


@dataclass(slots=True)
class _Node:
    """A value, an element or an attribute. It holds numbers in rows, or other text, or children."""

    key: str
    line: int = 0
    rows: list[list[str]] = field(default_factory=list)
    text: str = ""
    children: list["_Node"] = field(default_factory=list)

    @property
    def numbers(self) -> list[str]:
        """Its own; or those of OpenCV's "data", or of its x, y and z."""
        if self.rows:
            return [number for row in self.rows for number in row]
        parts = {child.key.lower(): child for child in self.children[:8]}
        if parts.keys() == {"x", "y", "z"}:
            return [number for axis in "xyz" for number in parts[axis].numbers]
        return parts["data"].numbers if "data" in parts else []


def _leaf(key: str, text: str, line: int = 0) -> _Node:
    rows = [re.findall(r"[^\s,()\[\]]+", row) for row in re.split(r"[\n;]", text)] if len(text) < _LONGEST else []
    rows = [row for row in rows if row]
    if not rows or not all(_NUMBER.fullmatch(number) for row in rows for number in row):
        return _Node(key, line, text=text.strip()[:200])
    is_grid = {len(row) for row in rows} in ({3}, {4})
    return _Node(key, line, rows if is_grid else [[number for row in rows for number in row]], text.strip())


def _from_json(key: str, value: Any) -> _Node:
    """Numbers have been kept as text."""
    if isinstance(value, dict):
        return _Node(key, children=[_from_json(name, each) for name, each in value.items()])
    if not isinstance(value, list):
        return _leaf(key, value) if isinstance(value, str) else _Node(key)
    if all(isinstance(each, str) for each in value):
        return _Node(key, rows=[value] if value and all(map(_NUMBER.fullmatch, value)) else [])
    children = [_from_json(key, each) for each in value]
    if len(children) <= 4 and all(len(child.rows) == 1 and len(child.rows[0]) <= 5 for child in children):
        return _Node(key, rows=[child.rows[0] for child in children])
    return _Node("", children=children)


def _parse_json(text: str) -> _Node | None:
    try:
        value = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, strict=False)
    except ValueError:
        return None
    return _from_json("", value) if "{" in text else None


def _parse_xml(text: str) -> _Node | None:
    parser, stack, texts = expat.ParserCreate(), [_Node("")], [[""]]

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(stack) > MAX_DEPTH:
            raise AnyAxisError(f"Elements are nested more than {MAX_DEPTH} deep, so this is no matrix")
        line = parser.CurrentLineNumber
        stack.append(_Node(name, line, children=[_leaf(key, value, line) for key, value in attributes.items()]))
        texts.append([])

    def end(_name: str) -> None:
        node = stack.pop()
        own = _leaf(node.key, "".join(texts.pop()))
        node.rows, node.text = own.rows, own.text
        stack[-1].children.append(node)

    def refuse_entity(name: str, *_: object) -> None:
        raise AnyAxisError(
            f'The XML declares an entity, "{name:.30}", and entities are not expanded. Copy the matrix out of it'
        )

    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse_entity
    parser.CharacterDataHandler = lambda data: texts[-1].append(data)
    # A part that was copied out of a file may have several roots.
    has_prolog = text.lstrip().startswith(("<?", "<!DOCTYPE"))
    try:
        parser.Parse(text.lstrip() if has_prolog else f"<root>{text}</root>", True)
    except (expat.ExpatError, UnicodeError):
        return None
    return stack[0]


def find(text: str) -> list[Candidate] | None:
    """Whatever has the size of a matrix; None if the text is neither JSON nor XML."""
    text = re.sub(r"\A\s*(?:json|xml)\b", "", text)  # What is left of a Markdown fence.
    first = text.lstrip()[:1]
    if first == '"':  # Some members that were copied out of an object.
        root = _parse_json("{" + text.rstrip().rstrip(",") + "}")
    else:
        root = _parse_xml(text) if first == "<" else _parse_json(text) if first in ("{", "[") else None
    return None if root is None else list(_walk(root, "", "", poses.is_camera_file(text)))


def _walk(node: _Node, path: str, title: str, of_camera: bool) -> Iterator[Candidate]:
    names = {child.key: child.text for child in node.children[:50] if child.text and child.key}
    title = next((names[key] for key in _TITLES if key in names), title)
    siblings = "|".join(sorted({child.key for child in node.children[:50]}))
    for child in node.children:
        count, own_path = len(child.numbers), f"{path}/{child.key}" if child.key else path
        if count in (9, 12, 16) or (count in (11, 15, 17) and names_a_transform(child.key)):
            found = _candidate(child, f"{own_path} among {siblings}", f"{title} {child.key}".strip())
            if count == 9:
                _join(found, node, of_camera)
            yield found
        else:
            yield from _walk(child, own_path, title, of_camera)


def _candidate(node: _Node, lead: str, title: str) -> Candidate:
    rows = node.rows or [node.numbers]
    found = Candidate(rows, [node.line] * len(rows), title, node.key, lead)
    if found.count not in (9, 12, 16) or len({len(row) for row in rows}) > 1:
        widths = ", ".join(str(len(row)) for row in rows)
        found.fault = f"Found {found.count} numbers {found.place}, in rows of {widths}. {SHAPES}"
    return found


def _with_vectors(nodes: list[_Node]) -> list[_Node]:
    """These nodes, and one more for every three numbers that are called like tx, ty and tz."""
    singles = {node.key.lower(): node.numbers for node in nodes if len(node.numbers) == 1}
    stems = [key[:-1] for key in singles if key.endswith("x") and key[:-1] + "w" not in singles]
    vectors = {stem: [number for axis in "xyz" for number in singles.get(stem + axis, ())] for stem in stems}
    return nodes + [
        _Node(stem.rstrip("_. ") or "x, y, z", rows=[row]) for stem, row in vectors.items() if len(row) == 3
    ]


def _join(rotation: Candidate, parent: _Node, of_camera: bool) -> None:
    parts = [(poses.role_of(child.key), child) for child in _with_vectors(parent.children[:50])]
    scale = next((child.numbers for role, child in parts if role == "scale"), [])
    vectors = [(role, child) for role, child in parts if role not in ("", "scale") and len(child.numbers) == 3]
    translations = [child for role, child in vectors if role == "translation"]
    if len(translations) > 1:
        rotation.fault = (
            f"The 3x3 {rotation.place} has several translations beside it. Copy out the two that belong together"
        )
    elif vectors:
        vector = translations[0] if translations else vectors[0][1]
        poses.join(rotation, vector.key, vector.numbers, scale, of_camera=of_camera)
    elif strays := [
        child.key for _, child in parts if len(child.numbers) == 3 and not poses.NO_TRANSLATION.search(child.key)
    ]:
        rotation.fault = f'The 3x3 {rotation.place} has "{strays[0]}" beside it. If that is its translation, call it so'
