"""How a transform is to be applied."""

from dataclasses import dataclass
from typing import Literal, get_args

from ...core.errors import AnyAxisError
from ...core.text.conventions import Up

Method = Literal["AUTO", "OBJECT", "DATA", "PARENT"]
Animation = Literal["CURRENT", "WHOLE"]
Space = Literal["WORLD", "LOCAL", "PLACEMENT"]
METHODS = get_args(Method)
WELD_DISTANCE = 1e-4
"""The default of Blender's Merge by Distance."""
MAX_COPIES = 10_000
MAX_NEW_OBJECTS = 100_000
MAX_NEW_POINTS = 20_000_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """The choices that all operations share."""

    method: Method = "AUTO"
    copies: int = 0
    linked: bool = False
    animation: Animation = "CURRENT"
    playing_only: bool = False
    """Whether Whole leaves the clips that do not play."""
    only_origins: bool = False
    """As with Blender's Affect Only Origins."""
    children_stay: bool = False
    """As with Blender's Affect Only Parents."""
    shape_keys: Literal["AUTO", "ACTIVE", "ALL"] = "AUTO"
    pinned: str = ""
    """The full name of an Empty that stays put even if it is selected."""
    weld_distance: float | None = None
    """Within this, copies in mesh Edit Mode are merged where they meet; None for no merging."""
    flip_names: bool = False
    spin: tuple[float, ...] = (0.0, 0.0, 0.0)
    """A rotation's direction times its angle. The matrix has lost the whole turns, which a hinge counts."""
    space: Space = "WORLD"
    up: Up = "Z"
    """The axis that was up where the matrix came from. The matrix itself has been converted."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise AnyAxisError(f"Expected one of {', '.join(METHODS)} for the method, got {self.method!r}")
        if self.animation not in get_args(Animation):
            raise AnyAxisError(f"Expected CURRENT or WHOLE for the animation, got {self.animation!r}")
        check_amount(self.copies, MAX_COPIES, "copies")


def check_amount(amount: int, limit: int, what: str) -> None:
    """Refuse copies that could exhaust memory, before making any."""
    if amount > limit:
        raise AnyAxisError(f"That would add {amount:,} {what}; the limit is {limit:,}. Use fewer copies")
