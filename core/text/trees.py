"""Find matrices in JSON and XML by their keys. The standard library's parsers read them, and expand no entities."""

import json
import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from ..errors import AnyAxisError
from . import accounting, poses
from .candidates import SHAPES, Candidate, names_a_transform
from .cleaning import MAX_DEPTH
from .numerals import NUMBER, value_of
from .parts import Part, joined, vectors_among
from .scanner import WORDS, scan

_NUMBERS = re.compile(rf"{NUMBER}(?:\0{NUMBER})*+")
_TITLES = ("name", "label", "file_path", "img_name", "filename", "id", "objectid")
_TREE_STEPS = ("rotate", "translate", "scale", "lookat", "skew")
"""Elements that, in COLLADA and Mitsuba, make a chain with a matrix beside them."""
_COMPONENTS = (list("xyz"), list("wxyz"))
_SIBLINGS = 50
_LONGEST_MATRIX = 2000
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
        """Its own; or those of OpenCV's "data", or of its components."""
        if self.rows:
            return [number for row in self.rows for number in row]
        named = {child.key.lower(): child for child in self.children[:8]}
        keys = sorted(named, key="xyzw".find) if self.is_vector else named.keys() & {"data"}
        return [number for key in keys for number in named[key].numbers]

    @property
    def is_vector(self) -> bool:
        """Whether it holds components, and nothing else."""
        return len(self.children) in (3, 4) and sorted(each.key.lower() for each in self.children) in _COMPONENTS


def _leaf(key: str, text: str, line: int = 0) -> _Node:
    rows = []
    for token in scan(text if len(text) < _LONGEST_MATRIX else ""):
        if token.kind in (*WORDS, "stamp"):
            return _Node(key, line, text=text.strip()[:200])
        rows += [token.numbers] if token.numbers else []
    if {len(row) for row in rows} not in (set(), {3}, {4}):  # Its line breaks mean nothing.
        rows = [[number for row in rows for number in row]]
    return _Node(key, line, rows, text.strip()[:200])


def _from_json(key: str, value: Any) -> _Node:
    """Numbers have been kept as text."""
    if isinstance(value, dict):
        return _Node(key, children=[_from_json(name, each) for name, each in value.items()])
    if not isinstance(value, list):
        return _leaf(key, value) if isinstance(value, str) else _Node(key)
    if len(value) <= 4 and all(type(row) is list and 0 < len(row) <= 5 and _are_numbers(row) for row in value):
        return _Node(key, rows=value)
    if set(map(type, value)) == {str}:
        return _Node(key, rows=[value] if _are_numbers(value) else [])
    return _Node("", children=[_from_json(key, each) for each in value])


def _are_numbers(values: list[Any]) -> bool:
    return set(map(type, values)) == {str} and bool(_NUMBERS.fullmatch("\0".join(values)))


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
    if root is None:
        return None
    walk = _Walk(accounting.is_camera_file(text), is_gltf='"asset"' in text and '"nodes"' in text)
    walk.visit(root, "", "")
    return walk.matrices + walk.poses


@dataclass
class _Walk:
    """Gathers the matrices of a tree, and apart from them its poses."""

    of_camera: bool
    is_gltf: bool
    matrices: list[Candidate] = field(default_factory=list)
    poses: list[Candidate] = field(default_factory=list)

    def visit(self, node: _Node, path: str, title: str) -> None:
        first = node.children[:_SIBLINGS]
        names = {child.key: child.text for child in first if child.text and child.key}
        title = next((names[key] for key in _TITLES if key in names), title) if names else title
        among = " among " + "|".join(sorted({child.key for child in first}))
        parts, before = _parts(first, path), len(self.matrices)
        for child in node.children:
            count, own_path = len(child.numbers), f"{path}/{child.key}" if child.key else path
            if count in (9, 12, 16) or (count in (11, 15, 17) and names_a_transform(child.key)):
                found = _candidate(child, own_path + among, f"{title} {child.key}".strip())
                self.matrices.append(accounting.accounted(found, parts, of_camera=self.of_camera))
            elif child.children and not child.is_vector:
                wrapped = len(self.matrices)
                self.visit(child, own_path, title)
                if len(self.matrices) == wrapped + 1 and len(child.children) == 1:  # As in <matrix value="...">.
                    steps = [part for part in parts if part.role == "step"]
                    self.matrices[-1] = accounting.accounted(self.matrices[-1], steps, of_camera=False)
        if parts and all(each.other_meaning() for each in self.matrices[before:]):
            self._add_pose(parts, path, among, title)

    def _add_pose(self, parts: list[Part], path: str, among: str, title: str) -> None:
        labels = {part.label for part in parts}
        is_node = self.is_gltf and path == "/nodes"
        is_sure = is_node or (path.endswith("/origin") and "xyz" in labels)
        order = "xyzw" if is_sure or {"translation", "rotation"} <= labels else ""
        lead = f"{path}/matrix{among}" if is_node else f"{path}/pose{among}"
        if pose := poses.pose_of(parts, f"{title} pose".strip(), lead, order=order, is_sure=is_sure or not order):
            self.poses.append(pose)


def _candidate(node: _Node, lead: str, title: str) -> Candidate:
    rows = node.rows or [node.numbers]
    found = Candidate(rows, [node.line] * len(rows), title, node.key, lead, is_by_rows=not node.rows)
    if found.count not in (9, 12, 16) or len({len(row) for row in rows}) > 1:
        widths = ", ".join(str(len(row)) for row in rows)
        return found.refused(f"Found {found.count} numbers {found.place}, in rows of {widths}. {SHAPES}")
    return found


def _parts(nodes: list[_Node], path: str) -> list[Part]:
    """The short lists among some nodes, the steps of a chain, and the numbers that are called like tx, ty and tz."""
    parts = []
    for node in nodes:
        numbers = node.numbers
        if node.line and node.key.lower() in _TREE_STEPS and (node.children or path.endswith("/node")):
            amounts = {value_of(each, node.line) for each in numbers[-1 if len(numbers) == 4 else 0 :]}
            is_idle = amounts == {float(node.key == "scale")}
            parts += [] if is_idle else [Part(f"<{node.key}>", [], node.line)]
        elif node.key == "pose" and node.line and len(numbers) == 6:  # As SDF has it.
            in_degrees = any((each.key, each.text) == ("degrees", "true") for each in node.children)
            angles = Part("rpy in degrees" if in_degrees else "rpy in radians", numbers[3:], node.line)
            parts += [Part("xyz", numbers[:3], node.line), angles]
        elif node.key == "rpy" and path.endswith("/origin") and numbers:  # As URDF has it.
            parts.append(Part("rpy in radians", numbers, node.line))
        elif node.key in ("xyz", "rpy") and node.text and not numbers:  # A formula of xacro's, which is refused.
            parts.append(Part(node.key, [node.text] * 3, node.line))
        elif 0 < len(numbers) <= 4:
            parts.append(joined(node.key, [Part("", numbers, node.line)], is_ordered=node.is_vector))
    return parts + vectors_among([part for part in parts if len(part.numbers) == 1], path.rpartition("/")[2])
