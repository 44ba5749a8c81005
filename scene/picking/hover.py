"""What a click takes, for a reference and for a mate alike."""

from dataclasses import dataclass
from enum import StrEnum

from bpy.types import Object

from ...core.recognition.feature import Feature
from ...core.values import Vector3


class HoverKind(StrEnum):
    """Each value is the word that the interface has for it."""

    VERTEX = "Vertex"
    POINT = "Point"
    CONTROL_POINT = "Control Point"
    JOINT = "Joint"
    EDGE_MIDPOINT = "Edge Midpoint"
    FACE_CENTER = "Face Center"
    RIM_CENTER = "Rim Center"
    ORIGIN = "Origin"
    CURSOR = "3D Cursor"
    EMPTY = "Empty"
    EMPTY_X = "X axis of an Empty"
    EMPTY_Y = "Y axis of an Empty"
    EMPTY_Z = "Z axis of an Empty"
    FLOOR = "Floor"
    # These have the names of the kinds of `Feature`.
    EDGE = "Straight edge"
    RIM = "Round rim"
    FLAT = "Flat region"
    WALL = "Round wall"
    SPHERE = "Ball"
    TORUS = "Round ring"


EMPTY_AXES = {HoverKind.EMPTY_X: "X", HoverKind.EMPTY_Y: "Y", HoverKind.EMPTY_Z: "Z"}


@dataclass(frozen=True, eq=False)
class Hover:
    """A point and what it is; or a feature in world space, and its origin."""

    position: Vector3
    kind: HoverKind
    owner: Object | None = None
    feature: Feature | None = None
    spot: Vector3 | None = None
    """Where the mouse is on a face or a straight edge."""
    centered: Feature | None = None
    """The feature whose center the point is."""

    @property
    def doubt(self) -> str:
        return self.feature.doubt if self.feature else ""
