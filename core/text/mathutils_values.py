"""Blender's own vectors, quaternions and Euler angles, as its console and `print` show them."""

import re
from itertools import cycle

_THREE = r"([^(),\n]{1,40}),\s*([^(),\n]{1,40}),\s*([^(),\n]{1,40})"
_VECTOR = re.compile(rf"(?:\bVector\(\(|<Vector \(){_THREE}\)[)>]")
_QUATERNION = re.compile(r"\bQuaternion\(\(([^()\n]{1,160})\)\)")
_EULER = re.compile(rf"(?:\bEuler\(\(|<Euler \(){_THREE}\)(?:, (?:order=)?['\"](XYZ|XZY|YXZ|YZX|ZXY|ZYX)['\"])?[)>]")
_TURN = rf"(?:{_QUATERNION.pattern}|{_EULER.pattern}|<Quaternion \([^()\n]{{1,160}}\)>)"
_VALUE = re.compile(rf"{_VECTOR.pattern}|{_TURN}")
_RUN = re.compile(rf"(?:(?:{_VALUE.pattern})[\s,()]*+)++")
_MATRIX_OF_VECTORS = re.compile(r"Matrix\(\s*[(\[]\s*Vector")


def labeled(text: str) -> str:
    """The text with what these types imply spelled out: the order of the components, and which vector is a scale."""
    if not ("Quaternion" in text or "Euler" in text) or not re.search(_TURN, text) or _MATRIX_OF_VECTORS.search(text):
        return text
    text = _RUN.sub(_with_scales, text)
    text = _VECTOR.sub(r"Vector (x=\1, y=\2, z=\3)", text)
    text = _QUATERNION.sub(r"mathutils Quaternion wxyz (\1)", text)
    return _EULER.sub(_labeled_euler, text)


def _with_scales(run: re.Match[str]) -> str:
    """Values that stand together are decompositions if they go vector, rotation, vector, as `Matrix.decompose` does."""
    are_vectors = ["Vector" in value[0] for value in _VALUE.finditer(run[0])]
    if are_vectors != [True, False, True] * (len(are_vectors) // 3):
        return run[0]
    labels = cycle(("mathutils translation ", "", "mathutils scale "))
    return _VALUE.sub(lambda value: next(labels) + value[0], run[0])


def _labeled_euler(found: re.Match[str]) -> str:
    angles = ", ".join(angle.rpartition("=")[2] for angle in found.group(1, 2, 3))
    return f"mathutils Euler {found[4] or 'XYZ'} radians ({angles})"
