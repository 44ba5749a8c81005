"""What Find Interference found last. It holds names and numbers only, so it outlasts an undo. No file stores it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import bpy
from bpy.types import Context, Object, Scene
from mathutils import Matrix

from ...core.values import Vector3
from ..data import arrays, properties, units
from ..data.progress import Progress
from ..transient import Slot
from .interference import Interference, Surroundings

_MOST_LISTED = 40


class Party(NamedTuple):
    """One of two objects, as it stood."""

    name: str
    library: str | None
    world: Matrix
    size: float

    @staticmethod
    def of(obj: Object) -> "Party":
        library = obj.library.filepath if obj.library else None
        return Party(obj.name, library, obj.matrix_world.copy(), obj.dimensions.length)

    def is_unchanged(self) -> bool:
        objects: Any = bpy.data.objects
        obj = objects.get((self.name, self.library))
        return bool(obj and obj.visible_get() and Party.of(obj) == self)


@dataclass(frozen=True, eq=False)
class Finding:
    """One pair, where it is deepest."""

    parties: tuple[Party, Party]
    point: Vector3
    depth: float
    frame: int
    first_frame: int

    @staticmethod
    def of(found: Interference, frame: int) -> "Finding":
        return Finding((Party.of(found.first), Party.of(found.second)), found.point, found.depth, frame, frame)

    @property
    def names(self) -> str:
        return " and ".join(f'"{party.name}"' for party in self.parties)

    def depth_in_words(self, scene: Scene) -> str:
        return units.depth(scene, self.depth)

    def holds(self) -> bool:
        """Whether both objects stand now as they stood then."""
        return all(party.is_unchanged() for party in self.parties)


@dataclass(eq=False)
class Findings:
    rows: list[Finding]
    """The deepest first."""
    scene: int
    """Its `session_uid`."""
    over_frames: bool
    active: int = 0

    @property
    def listed(self) -> list[Finding]:
        return self.rows[:_MOST_LISTED]

    def first_in_words(self) -> str:
        """A press fit overlaps on every frame, so the next frame that brings a new pair is named too."""
        rows = sorted(self.rows, key=lambda row: row.first_frame)
        words = f"The first is on frame {rows[0].first_frame}: {rows[0].names}"
        later = next((row for row in rows if row.first_frame > rows[0].first_frame), rows[0])
        return (
            words if later is rows[0] else f"{words}. The next new one is on frame {later.first_frame}: {later.names}"
        )


last: Slot[Findings] = Slot(outlives_undo=True)


def find(context: Context, *, over_frames: bool) -> Findings | None:
    """Look at all that is shown, and remember what runs into what. None if nothing does."""
    arrays.update()
    objects = list(context.view_layer.objects)
    with Progress() as progress:
        if over_frames:
            rows = _over_frames(context, objects, progress)
        else:
            found = Surroundings(context).interferences(objects, progress)
            rows = [Finding.of(each, context.scene.frame_current) for each in found]
    last.value = Findings(rows, context.scene.session_uid, over_frames) if rows else None
    return last.value


def frame_range(scene: Scene) -> range:
    """The frames that playing shows."""
    if scene.use_preview_range:
        return range(scene.frame_preview_start, scene.frame_preview_end + 1)
    return range(scene.frame_start, scene.frame_end + 1)


def _over_frames(context: Context, objects: list[Object], progress: Progress) -> list[Finding]:
    """The scene is really played, so that simulations run. Changes that have no key yet are put back afterwards."""
    scene, data = context.scene, bpy.data
    frame_now, subframe_now = scene.frame_current, scene.frame_subframe
    put_back = properties.keep_unkeyed(
        [*data.objects, *data.shape_keys, *data.node_groups, *data.cameras, *data.lights]
    )
    rows: dict[tuple[Object, Object], Finding] = {}
    around = None
    try:
        for frame in progress.each(frame_range(scene)):
            scene.frame_set(frame)
            around = Surroundings(context, earlier=around)
            for found in around.interferences(objects):
                fresh = Finding.of(found, frame)
                known = rows.setdefault((found.first, found.second), fresh)
                if fresh.depth > known.depth:
                    rows[found.first, found.second] = replace(fresh, first_frame=known.first_frame)
    finally:
        scene.frame_set(frame_now, subframe=subframe_now)
        put_back()
        arrays.update()
    return sorted(rows.values(), key=lambda row: -row.depth)


def current(context: Context) -> Findings | None:
    return last.value if last.value and last.value.scene == context.scene.session_uid else None
