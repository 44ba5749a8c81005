"""What each format means by its numbers: the one table of layouts, axes and units."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

from .candidates import BASIS_AND_ORIGIN, COLUMNS, ROWS

_OPENS = r"[\s(\[]*\Z"
_METERS = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 1e-2, "inch": 0.0254, "foot": 0.3048, "meter": 1.0}


@dataclass(frozen=True)
class Format:
    name: str
    layout: str
    lead: str
    """A pattern for the end of the text before the numbers, or for "/their/path among their|siblings" in a tree."""
    document: str = ""
    """A pattern that must be somewhere in the text too."""
    up: str = "Z"
    meters: float | None = None
    """Its unit of length, where it has one."""
    is_pose: bool = False
    """Whether the matrix places something, rather than moves it."""
    is_left_handed: bool = False
    is_likely: bool = False
    """Whether other programs write the same, so that the numbers must bear the layout out."""

    @property
    def conventions(self) -> str:
        """What differs from Blender's, in words; empty if nothing does."""
        parts = ["has Y up"] if self.up == "Y" else []
        if self.meters not in (None, 1):
            unit = next((name for name, size in _METERS.items() if size == self.meters), f"{self.meters:g} m")
            parts.append(f"has the unit {unit}")
        if self.is_pose:
            parts.append("gives a camera's placement")
        if self.is_left_handed:
            parts.append("is left-handed, which no option converts")
        return f"{self.name} {' and '.join(parts)}" if parts else ""


BLENDER = Format("Blender", ROWS, r"(?:\bMatrix\(\s*[(\[]\s*(?:Vector\()?[(\[]|<Matrix \dx\d\s*\()\s*\Z")
_GLTF_KEYS = r"(?:(?:name|matrix|mesh|children|camera|skin|weights|extensions)\|?)+"
_FORMATS = (
    BLENDER,
    Format("glTF", COLUMNS, r"/nodes/matrix among ", r'"asset"|"meshes"|"scenes?"', up="Y", meters=1),
    Format("glTF", COLUMNS, r"^/matrix among extras\|matrix\Z", up="Y", meters=1),
    Format("three.js", COLUMNS, r"/matrix among .*\buuid\b", up="Y"),
    Format(
        "three.js",
        COLUMNS,
        rf"""/elements among |\belements["']?\s*[:=]\s*(?:\w*\(\d+\))?{_OPENS}|\.fromArray{_OPENS}""",
        up="Y",
        is_likely=True,
    ),
    Format(
        "glTF", COLUMNS, rf'/matrix among {_GLTF_KEYS}\Z|"matrix"\s*:\s*\[[\s"]*\Z', up="Y", meters=1, is_likely=True
    ),
    Format("3D Tiles", COLUMNS, r"/transform among ", r'"geometricError"', meters=1),
    Format("Open3D", COLUMNS, r"/(?:extrinsic|transformation|pose) among .*\bclass_name\b"),
    Format("NeRF", ROWS, r"/frames/transform_matrix among ", is_pose=True),
    Format("3MF", COLUMNS, r"/(?:item|component)/transform among ", meters=1e-3),
    Format("COLLADA", ROWS, r"/matrix among ", r"<COLLADA\b", up="Y", meters=1),
    Format("CSS", COLUMNS, r"\bmatrix3d\(\s*\Z"),
    Format("GLSL", COLUMNS, r"\bd?mat[34](?:x[34])?(?: \w+)?\s*\([\s(]*(?:(?:glm::)?d?vec[34]\(\s*)?\Z"),
    Format("USD", COLUMNS, r"\bGf\.?Matrix[34][df]\([\s(]*\Z"),
    Format("USD", COLUMNS, r"\(\s*\(\s*\Z", r"\bmatrix[34]d(?:\[\])? [\w:.]++ *+=|\bxformOp:transform\b"),
    Format("Houdini", COLUMNS, rf"\bhou\.Matrix[34]{_OPENS}", up="Y"),
    Format("ARKit", COLUMNS, rf"\b(?:simd|matrix)_(?:float|double)[34]x[34]{_OPENS}", up="Y", meters=1),
    Format("Maya", COLUMNS, rf'-type "(?:fltM|m)atrix"\s*\Z|\bMMatrix{_OPENS}'),
    Format("3ds Max", COLUMNS, rf"\(matrix3 {_OPENS}"),
    Format("RenderMan", COLUMNS, rf"\bConcatTransform{_OPENS}"),
    Format("RenderMan", COLUMNS, rf"\bTransform{_OPENS}", r"\b(?:World|Attribute|Transform)Begin\b"),
    Format("FBX", COLUMNS, r"\*16 \{\s*a:\s*\Z"),
    Format("DirectX", COLUMNS, r"\bFrameTransformMatrix\s*\w*\s*\{\s*\Z", up="Y", is_left_handed=True),
    Format("Godot", BASIS_AND_ORIGIN, r"\bTransform3D\(\s*\Z", up="Y", meters=1),
    Format(
        "Godot", BASIS_AND_ORIGIN, r"\bTransform\(\s*\Z", r"\[(?:gd_scene|gd_resource|node name=)", up="Y", meters=1
    ),
    Format("Unity", ROWS, r"^labeled e00\Z", up="Y", meters=1, is_left_handed=True),
    Format("Unreal", COLUMNS, r"^labeled Plane00\Z", meters=1e-2, is_left_handed=True),
    Format(".NET or SceneKit", COLUMNS, r"^labeled [mM]11\Z", r"\b[mM]4[14]\b", is_likely=True),
)
_DECLARED = {
    "3MF": (r'<model\b[^>]{0,999}?\bunit="(\w+)"', ""),
    "COLLADA": (r'<unit\b[^>]{0,99}?\bmeter="([\d.e-]+)"', r"<up_axis>\s*([YZ])_UP"),
    "USD": (r"\bmetersPerUnit = ([\d.e-]+)", r'\bupAxis = "([YZ])"'),
}
"""Patterns for the unit and the up axis, in formats whose files state them."""


class Formats:
    """The formats that one text may hold."""

    def __init__(self, text: str) -> None:
        possible = (each for each in _FORMATS if re.search(each.document, text))
        self._possible = [(re.compile(each.lead), _as_declared(each, text)) for each in possible]

    def of(self, lead: str) -> Format | None:
        """The format of the numbers after this."""
        return next((found for pattern, found in self._possible if pattern.search(lead)), None)


def _as_declared(found: Format, text: str) -> Format:
    unit, up = (re.search(pattern, text) if pattern else None for pattern in _DECLARED.get(found.name, ("", "")))
    if unit:
        with suppress(ValueError):
            found = replace(found, meters=_METERS.get(unit[1]) or float(unit[1]) or None)
    return replace(found, up=up[1]) if up else found
