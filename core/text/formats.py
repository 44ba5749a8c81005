"""What each format means by its numbers: the one table of layouts, axes and units."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from .amounts import LENGTHS
from .candidates import BASIS_AND_ORIGIN, COLUMNS, ROWS
from .conventions import Up
from .numerals import UNSIGNED

_OPENS = r"[\s(\[]*\Z"
_LONG_NUMBER = re.compile(r"(?<![\w*])\d[\d.:]*+")
_TO_CAMERA = "goes from the world to the camera, so Invert gives the camera's pose, looking along +Z"
_METERS = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 1e-2, "inch": 0.0254, "foot": 0.3048, "meter": 1.0}


@dataclass(frozen=True)
class Format:
    name: str
    layout: str
    lead: str
    """A pattern for the end of the text before the numbers, or for "/their/path among their|siblings" in a tree."""
    document: str = ""
    """A pattern that must be somewhere in the text too."""
    up: Up = "Z"
    meters: float | None = None
    """Its unit of length, where it has one."""
    is_pose: bool = False
    """Whether the matrix places something, rather than moves it."""
    is_left_handed: bool = False
    remark: str = ""
    """What else its user must know."""
    is_likely: bool = False
    """Whether other programs write the same, so that the numbers must bear the layout out."""
    is_guess: bool = False
    """Whether so many others do that it is in doubt where the numbers cannot tell."""

    @property
    def conventions(self) -> str:
        """What differs from Blender's, in words; empty if nothing does."""
        parts = [f"has {self.up} up"] if self.up != "Z" else []
        if self.meters not in (None, 1):
            unit = next((name for name, size in _METERS.items() if size == self.meters), f"{self.meters:g} m")
            parts.append(f"has the unit {unit}")
        if self.is_pose:
            parts.append("gives a camera's placement")
        if self.is_left_handed:
            parts.append("is left-handed, which no option converts")
        if self.remark:
            parts.append(self.remark)
        return f"{self.name} {' and '.join(parts)}" if parts else ""


BLENDER = Format("Blender", ROWS, r"(?:\bMatrix\(\s*[(\[]\s*(?:Vector\()?[(\[]|<Matrix \dx\d\s*\()\s*\Z")
_GLTF_KEYS = r"(?:(?:name|matrix|mesh|children|camera|skin|weights|extensions)\|?)+"
_GLTF, _GODOT, _COLLADA = (partial(Format, name, up="Y", meters=1) for name in ("glTF", "Godot", "COLLADA"))
_THREE, _OPEN3D = partial(Format, "three.js", up="Y"), partial(Format, "Open3D", COLUMNS)
_UNITY = partial(Format, "Unity", up="Y", meters=1, is_left_handed=True)
_IN_CENTIMETERS = partial(Format, up="Y", meters=1e-2)
_ELEMENTS = rf"""/elements among |\belements["']?\s*[:=]\s*(?:\w*\(\d+\))?{_OPENS}|\.fromArray{_OPENS}"""
_FORMATS = (
    BLENDER,
    _GLTF(COLUMNS, r"/nodes/matrix among ", r'"asset"|"meshes"|"scenes?"'),
    _GLTF(COLUMNS, r"^/matrix among extras\|matrix\Z"),
    Format("Cesium", COLUMNS, rf"\bMatrix[34]\.(?:fromArray|fromColumnMajorArray|unpack){_OPENS}", meters=1),
    Format("Cesium", ROWS, rf"(?:\bCesium\.Matrix[34]|\.fromRowMajorArray){_OPENS}", meters=1),
    _THREE(ROWS, r"(?:\bTHREE\.Matrix[34]|\bMatrix[34]\(\)\.set)\(\s*\Z"),
    _THREE(COLUMNS, r"/matrix among .*\buuid\b"),
    _THREE(COLUMNS, _ELEMENTS, is_likely=True),
    Format("3D Tiles", COLUMNS, r"/transform among ", r'"geometricError"', meters=1),
    _OPEN3D(r"/extrinsic among .*\b(?:class_name|intrinsic)\b", "intrinsic_matrix|class_name", remark=_TO_CAMERA),
    _OPEN3D(r"/(?:transformation|pose) among .*\bclass_name\b"),
    Format("NeRF", ROWS, r"/frames/transform_matrix among ", is_pose=True),
    Format("3MF", COLUMNS, r"/(?:item|component)/transform among ", meters=1e-3),
    _COLLADA(ROWS, r"/matrix among ", r'<COLLADA\b|<matrix sid="'),
    Format("CSS", COLUMNS, r"\bmatrix3d\(\s*\Z"),
    Format("GLSL", COLUMNS, r"\bd?mat[34](?:x[34])?(?: \w+)?\s*\([\s(]*(?:(?:glm::)?d?vec[34]\(\s*)?\Z"),
    Format("USD", COLUMNS, r"\bGf\.?Matrix[34][df]\([\s(]*\Z"),
    _IN_CENTIMETERS("USD", COLUMNS, r"\(\s*\(\s*\Z", r"matrix[34]d(?:\[\])? [\w:.]++ *+=|xformOp:transform\b"),
    Format("Houdini", COLUMNS, rf"\bhou\.Matrix[34]{_OPENS}", up="Y"),
    Format("ARKit", COLUMNS, rf"\b(?:simd|matrix)_(?:float|double)[34]x[34]{_OPENS}", up="Y", meters=1),
    _IN_CENTIMETERS("Maya", COLUMNS, rf'-type "(?:fltM|m)atrix"\s*\Z|\bMMatrix{_OPENS}'),
    Format("3ds Max", COLUMNS, rf"\(matrix3 {_OPENS}"),
    Format("RenderMan or PBRT", COLUMNS, rf"\bConcatTransform{_OPENS}"),
    Format("RenderMan or PBRT", COLUMNS, rf"\bTransform{_OPENS}", r"(?:World|Attribute|Transform)Begin\b"),
    Format("RenderMan or PBRT", COLUMNS, r"(?:\A|\n)[ \t]*Transform +\[\s*\Z", is_likely=True),
    _IN_CENTIMETERS("FBX", COLUMNS, r"\*16 \{\s*a:\s*\Z"),
    Format("MetaImage", COLUMNS, r"\b(?:TransformMatrix|Orientation|Rotation) = \Z", r"NDims = "),
    _GODOT(COLUMNS, r"\[X: \(\Z", r"Z: \("),
    _UNITY(COLUMNS, r"\bMatrix4x4\s*\(\s*new Vector4\s*\(\s*\Z"),
    _UNITY(ROWS, r"\bm_Local(?:Rotation|Position)\b|^labeled e00\Z"),
    Format("DirectX", COLUMNS, r"\bFrameTransformMatrix\s*\w*\s*\{\s*\Z", up="Y", is_left_handed=True),
    Format("NRRD", COLUMNS, r"\bspace directions: (?:none )?\(\Z"),
    _GODOT(COLUMNS, r"\bTransform3D\(\s*\(\Z"),
    _GODOT(BASIS_AND_ORIGIN, r"\bTransform3D\(\s*\Z"),
    _GODOT(BASIS_AND_ORIGIN, r"\bTransform\(\s*\Z", r"\[(?:gd_scene|gd_resource|node name=)"),
    _GLTF(COLUMNS, rf'/matrix among {_GLTF_KEYS}\Z|"matrix"\s*:\s*\[[\s"]*\Z', is_likely=True, is_guess=True),
    Format("RealSense", COLUMNS, r"(?:\A|\n)rotation: \[\Z", r"\]\ntranslation: \[", is_likely=True, is_guess=True),
    Format("Unreal", COLUMNS, r"^labeled Plane00\Z", meters=1e-2, is_left_handed=True),
    Format(".NET or SceneKit", COLUMNS, r"^labeled [mM]11\Z", r"\b[mM]4[14]\b", is_likely=True),
)
_UPS: dict[str, Up] = {"X": "X", "Y": "Y", "Z": "Z", "0": "X", "1": "Y", "2": "Z"}
_DECLARED = {
    "3MF": (r'<model\b[^>]{0,999}?\bunit="(\w+)"', ""),
    "COLLADA": (rf"""<unit\b[^>]{{0,99}}?\bmeter=["']({UNSIGNED})""", r"<up_axis>\s*([XYZ])_UP"),
    "USD": (rf"metersPerUnit = ({UNSIGNED})", r'upAxis = "([YZ])"'),
    "FBX": (rf'"UnitScaleFactor",[^\n]{{0,60}}?, ?({UNSIGNED})', r'"UpAxis",[^\n]{0,60}?, ?([012])'),
    "Maya": (r'currentUnit\b[^;]{0,99}?-l(?:inear)? "?(\w+)', ""),
}
"""Patterns for the unit and the up axis, in formats whose files state them."""


class Formats:
    """The formats that one text may hold. The text is searched for a format's marks only once a lead suggests it."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._confirmed: dict[Format, Format | None] = {}
        self._by_lead: dict[str, Format | None] = {}

    def of(self, lead: str) -> Format | None:
        """The format of the numbers after this."""
        key = _LONG_NUMBER.sub("", lead)  # The leads of a long log differ only in those.
        if key not in self._by_lead:
            suggested = (each for each in _FORMATS if re.search(each.lead, lead))
            self._by_lead[key] = next(filter(None, map(self._as_declared, suggested)), None)
        return self._by_lead[key]

    def _as_declared(self, found: Format) -> Format | None:
        if found not in self._confirmed:
            self._confirmed[found] = _as_declared(found, self._text) if re.search(found.document, self._text) else None
        return self._confirmed[found]


def _as_declared(found: Format, text: str) -> Format:
    unit, up = (re.search(pattern, text) if pattern else None for pattern in _DECLARED.get(found.name, ("", "")))
    if unit:
        with suppress(ValueError):  # FBX counts in centimeters.
            meters = (_METERS | LENGTHS).get(unit[1]) or float(unit[1]) / (100 if found.name == "FBX" else 1)
            found = replace(found, meters=meters if 0 < meters < 1e30 else None)
    return replace(found, up=_UPS[up[1]]) if up else found
