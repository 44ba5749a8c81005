"""What gestures have the viewport draw. Marks are names and numbers, as undo frees Blender's data."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from bpy.types import Context

from ..core.placement.measure import Opening
from ..core.recognition.feature import Feature
from ..core.reference import Reference
from ..core.transform import Transform
from ..core.values import Matrices, Matrix4, Points, Vector3
from ..scene.picking.hover import Hover
from ..scene.transient import Slot


class Tint(enum.Enum):
    """Each value names a color of the theme."""

    FIRST = "gizmo_primary"
    SECOND = "gizmo_secondary"
    RESULT = "gizmo_hi"
    TROUBLE = "axis_x"


@dataclass(frozen=True, eq=False)
class Dot:
    point: Vector3
    tint: Tint = Tint.FIRST


@dataclass(frozen=True, eq=False)
class Ring:
    point: Vector3
    tint: Tint = Tint.FIRST


@dataclass(frozen=True, eq=False)
class Path:
    points: Points
    tint: Tint = Tint.FIRST
    width: float = 2.0


@dataclass(frozen=True, eq=False)
class Outline:
    """A feature's outline; and the axis or plane that it gives, or else a dot on its `spot`."""

    feature: Feature
    tint: Tint = Tint.FIRST
    spot: Vector3 | None = None


@dataclass(frozen=True, eq=False)
class Axis:
    """An axis with the sector of an angle, or the plane across it."""

    reference: Reference
    is_plane: bool = False
    angle: float = 0.0
    tint: Tint = Tint.FIRST


@dataclass(frozen=True, eq=False)
class Angle:
    """The two arms of an angle, and its value in words."""

    opening: Opening
    text: str


@dataclass(frozen=True, eq=False)
class Ghost:
    """The selection after a transform, or its `copies`; or else at each of some `places`."""

    transform: Transform | None = None
    copies: int = 0
    places: Matrices | None = None
    pinned: str = ""
    """The Empty that stays put."""
    tint: Tint = Tint.RESULT


@dataclass(frozen=True, eq=False)
class PartGhosts:
    """Objects by their `name_full`, each after a motion of its own. Any other descendant goes with its ancestor."""

    motions: Mapping[str, Matrix4] = field(default_factory=dict)
    tint: Tint = Tint.RESULT


@dataclass(frozen=True, eq=False)
class JointDial:
    """The zero, the value and the limits of the joint that the tool shows."""


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    point: Vector3


@dataclass(frozen=True, eq=False)
class Caption:
    """Words at the bottom of the viewport."""

    text: str


Mark = Dot | Ring | Path | Outline | Axis | Angle | Ghost | PartGhosts | JointDial | Label | Caption


def lit(hover: Hover | None, tint: Tint, *, bare: bool = False) -> list[Mark]:
    """A ring round a point; or a feature's outline, and unless `bare` its axis or plane. Doubt is red."""
    if hover is None:
        return []
    if hover.feature is None:
        return [Ring(hover.position, tint)]
    is_on_face = hover.feature.kind == "FLAT" and hover.spot is not None
    spot = hover.spot if is_on_face else hover.feature.origin
    return [Outline(hover.feature, Tint.TROUBLE if hover.doubt else tint, spot if bare else None)]


class Marking(Protocol):
    """What the viewport knows of a gesture."""

    keeps_handles: bool

    def marks(self, context: Context) -> list[Mark]: ...

    def is_over(self, context: Context) -> bool: ...

    def end(self) -> None: ...


gesture: Slot[Marking] = Slot(on_clear=lambda ended: ended.end())
"""The one that is under way."""
hovering: Slot[Marking] = Slot(on_clear=lambda ended: ended.end())
"""What lights up under the mouse while a tool is active, before any click."""
