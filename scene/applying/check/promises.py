"""What a write is to bring about, and what it tells of itself."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from bpy.types import Object

from ....core.values import Matrices, Matrix4
from ...data.access import Thing
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy
from ..journal import Miss


@dataclass(frozen=True, eq=False)
class Promise:
    """That every point of each object will be at `M p`, for its M among `motions`."""

    batch: Batch
    motions: Matrices
    hierarchy: Hierarchy
    in_data: set[Object] = field(default_factory=set)
    """The objects whose stored points are to change, where that is known beforehand."""
    new: bool = False
    """Whether they are fresh copies."""
    hinges: Sequence[Object] = ()
    """The Empties that take them there over some frames."""
    repeats: Matrices | None = None
    """The matrices R of copies that a modifier makes. With them, each object is to show each `R p` beside every p."""
    is_whole: bool = False
    """Whether it holds for every frame."""
    wakes_clips: bool = False
    """Whether it holds for the clips that do not play too."""
    is_unseen: bool = False
    """Whether nothing visible is to change. Then a change to what is not selected is a miss like any other."""

    @property
    def objects(self) -> list[Object]:
        return self.batch.items

    @cached_property
    def motion_of(self) -> dict[Object, Matrix4]:
        """The motion of each object, and of each descendant, which its nearest listed ancestor hands down."""
        return self.hierarchy.handed_down(dict(zip(self.objects, self.motions)))

    @cached_property
    def children(self) -> list[Object]:
        """The descendants that are only carried."""
        return list(self.motion_of)[len(self.objects) :]


@dataclass(frozen=True, eq=False)
class Written:
    """What a write tells of itself."""

    shifts: Matrices
    """The motion that it meant to give each object's world matrix."""
    misses: Sequence[Miss] = ()
    """What it knows not to be exact."""
    keyed: Collection[Thing] = ()
    """The objects whose change Auto Keying keys, as the user asked; or that are known to go back."""
    excuses: Sequence[Miss] = ()
    """What Blender computes anew. A miss of one of these, up to the distance given, is warned of and not refused."""
