"""How a file stores live copies, and how they are recognized."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import MirrorModifier, NodesModifier, Object

from ...core import matrices, tolerances
from ...core.reference import Reference
from ...core.values import Vector3, normalized
from . import arrays, compat
from .hierarchy import is_read_only

GROUP_MARK = "any_axis_copies"
"""The custom property that marks the node group in saved files. Its value is the format's version."""
VERSION = 1
INPUTS = ("Axis", "Copies", "Fill", "Angle", "Slide", "Offset", "Weld", "Distance")
SET_MARK = "any_axis_made_with"
"""The custom property that has one value on the Empties of objects that got their live copies together."""


def is_group(tree: Any) -> bool:
    """Whether a node group is that of live copies, and still has its inputs."""
    if not tree or tree.get(GROUP_MARK) != VERSION:
        return False
    return all(name in tree.interface.items_tree for name in INPUTS)


def modifiers(obj: Object) -> list[NodesModifier]:
    """The object's live copies, in the order of its stack."""
    return [each for each in obj.modifiers if isinstance(each, NodesModifier) and is_group(each.node_group)]


def value(modifier: NodesModifier, name: str) -> Any:
    """What one of the `INPUTS` is set to."""
    owner, path = compat.node_input(modifier, name)
    return owner.path_resolve(path)


def own_empties(obj: Object) -> list[Object]:
    """The children of an object that are the axes of its live copies, or the planes of its mirrors."""
    axes = [value(each, "Axis") for each in modifiers(obj)]
    planes = [each.mirror_object for each in obj.modifiers if isinstance(each, MirrorModifier)]
    return [each for each in dict.fromkeys(axes + planes) if each and each.type == "EMPTY" and each.parent == obj]


@dataclass(frozen=True)
class LiveCopies:
    """One such modifier, with its amounts in world space."""

    modifier: NodesModifier
    empty: Object

    @staticmethod
    def of(obj: Object | None) -> "LiveCopies | None":
        """The last of an object's live copies, if that has an axis and can be edited."""
        found = modifiers(obj) if obj and not is_read_only(obj) else []
        empty = value(found[-1], "Axis") if found else None
        if not empty or matrices.is_flat(arrays.to_array(empty.matrix_world)):
            return None
        return LiveCopies(found[-1], empty)

    def with_partners(self, objects: Iterable[Object]) -> list["LiveCopies"]:
        """These, and those of the objects that were made with them and still repeat in the same way."""
        mark = self.empty.get(SET_MARK)
        others = (LiveCopies.of(obj) for obj in objects if obj != self.modifier.id_data) if mark else ()
        return [self, *(each for each in others if each and each.empty.get(SET_MARK) == mark and self._is_like(each))]

    def _is_like(self, other: "LiveCopies") -> bool:
        pairs = [(value(self.modifier, name), value(other.modifier, name)) for name in ("Copies", "Fill", "Angle")]
        pairs += [(self.distance, other.distance), (self.track().direction, other.track().direction)]
        if not self.is_row:  # A row has no place.
            pairs.append((self.axis().origin, other.axis().origin))
        return all(np.allclose(*pair, rtol=tolerances.EVALUATED, atol=tolerances.EVALUATED) for pair in pairs)

    @property
    def angle(self) -> float:
        return float(value(self.modifier, "Angle"))

    @property
    def is_row(self) -> bool:
        """Whether Offset moves the copies, and nothing turns them."""
        return any(value(self.modifier, "Offset")) and not self.angle

    def axis(self) -> Reference:
        """The line that a positive angle turns counterclockwise about."""
        world = arrays.to_array(self.empty.matrix_world)
        axis = Reference.of(world[:3, 3], world[:3, 2], world[:3, 0])
        return axis.flipped() if matrices.mirrors(world) else axis

    def _way(self) -> tuple[str, Vector3, float]:
        """The input that moves the copies, its unit direction in the Empty's axes, and its length."""
        offset = arrays.to_array(value(self.modifier, "Offset")[:])
        if offset.any():
            return "Offset", normalized(offset), float(np.linalg.norm(offset))
        return "Slide", np.eye(3)[2], float(value(self.modifier, "Slide"))

    def track(self) -> Reference:
        """The line that the copies move along. Its length is that of the Empty's unit along it."""
        world = arrays.to_array(self.empty.matrix_world)
        direction = world[:3, :3] @ self._way()[1]
        return Reference.of(world[:3, 3], direction, length=float(np.linalg.norm(direction)))

    @property
    def distance(self) -> float:
        """How far the copies move along their track."""
        return self._way()[2] * self.track().length

    def input_for(self, distance: float) -> tuple[str, Any]:
        """The input to set for another distance, and its value."""
        name, direction, _ = self._way()
        length = distance / self.track().length
        return name, (direction * length).tolist() if name == "Offset" else length
