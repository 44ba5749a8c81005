"""What Mate, Measure, Pull and Make Joint share for a part that hangs from joints."""

from collections.abc import Sequence
from functools import lru_cache

from bpy.props import BoolProperty
from bpy.types import Context, Object

from ..scene.applying.jointing import closing, reaching
from ..scene.applying.jointing.reaching import JointedPart, Posed
from ..scene.applying.journal import Journal
from ..scene.data import joints
from ..scene.data.hierarchy import hangs_from
from ..scene.data.selection import select_only
from ..scene.settings import references
from ..scene.settings.parameters import FRESH
from .marks import PartGhosts
from .reporting import HIDDEN


class Detaching:
    detach: BoolProperty(
        name="Detach", description="Take the part off its joints and move it freely, rather than pose them", **FRESH
    )
    is_jointed: BoolProperty(description="Internal: the part had joints that could meet the goal", **HIDDEN)

    def detach_field(self) -> list[str]:
        """For Adjust Last Operation."""
        return ["detach"] if self.is_jointed else []


def jointed_part(context: Context, part: str, hosts: Sequence[str]) -> JointedPart | None:
    """A part that was clicked, by name. If its whole assembly is selected, that moves as one free part."""
    objects = context.view_layer.objects
    if context.mode != "OBJECT" or part not in objects:
        return None
    jointed = JointedPart.of(objects[part], [objects[name] for name in hosts if name in objects])
    above = jointed and joints.chain_of(jointed.part)[0].mount
    while above and not above.select_get():
        above = above.parent
    is_carried = above and not any(hangs_from(objects.get(name), above) for name in hosts)
    return None if is_carried else jointed


def is_jointed_below(part: Object | None, other: Object | None) -> bool:
    """Whether a part hangs from another by joints, so that it is the one of the two that can move."""
    return bool(part and other and hangs_from(part, other) and JointedPart.of(part, [other]))


def detach(jointed: JointedPart, journal: Journal) -> None:
    """Leave the part free, and selected alone, so that it is what moves."""
    select_only([jointed.part], jointed.part)
    reaching.detach(jointed.part, journal)


def pose(posed: Posed, journal: Journal) -> None:
    posed.take(journal)
    if miss := posed.shortfalls[-1]:
        journal.warn(f"That is out of the joints' reach: it is off by {reaching.in_words(miss)}")


def closes_a_loop(context: Context) -> bool:
    """Whether a mate has just brought together two parts that joints connect already."""
    stored, part = references.stored_in(context.scene), context.view_layer.objects.active
    is_mated = stored.source == "PICKED" and stored.is_set and stored.role == "FREE_TURN"
    return is_mated and part is not None and closing.would_close(part, stored.carrier)


@lru_cache(maxsize=1)
def ghost_of(posed: Posed) -> PartGhosts:
    """The same pose gives the same mark, which is drawn from what was made for it."""
    return PartGhosts({empty.name_full: motion for empty, motion in posed.motions.items()})
