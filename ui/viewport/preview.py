"""What the overlay shows of the sidebar's settings, as numbers."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from bpy.types import Context, Object

from ...core import construction, tolerances
from ...core.description import describe
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.transform import Step, Transform, played
from ...core.values import Array
from ...scene.applying.options import Options
from ...scene.settings import lesson, references
from ...scene.settings.store import settings_of


@dataclass
class Preview:
    """Each part is None where there is nothing to show, such as before a pick."""

    operation: str
    reference: Reference | None = None
    target: Reference | None = None
    pinned: Object | None = None
    transform: Transform | None = None
    angle: float = 0.0
    copies: int = 0
    progress: float = 1.0
    in_own_axes: bool = False
    is_plane: bool = False
    options: Options = field(default_factory=Options)
    """In any space but the world's, each object has a motion of its own."""
    places: Array | None = None
    """The motions of copies that are no powers of one transform."""
    point: tuple[float, ...] = ()
    """The point that is followed through the steps."""

    @staticmethod
    def of_settings(context: Context) -> "Preview":
        settings = settings_of(context.scene)
        found, page = Preview(settings.shown), settings.page(settings.shown)
        with suppress(AnyAxisError):
            source = references.wanted_by(page, context)
            if page.uses_origin() or source.reference is not references.WORLD:
                found.reference, found.pinned = source.reference, source.empty
            if found.operation == "ALIGN":
                target = references.stored_target(context.scene)
                found.target, found.pinned = target.reference, target.empty
        with suppress(AnyAxisError):
            found.transform = lesson.current(context).transform
            found.progress = settings.playback / 100
            if found.playing or not settings.is_preview_ended:  # Its path goes with the ghost.
                found.point = next(iter(settings.steps.points), ())
            if found.reference and found.playing:
                found.reference = lesson.at_start(found.reference, found.transform)
        found.is_plane = settings.shows_plane
        if found.operation == "APPLY_MATRIX":  # The stored reference has nothing to do with it.
            found.reference, found.options = None, settings.apply_matrix.options()
            with suppress(AnyAxisError):
                described = describe(settings.apply_matrix.in_world(context))
                found.reference, found.is_plane = described.reference, described.mirrors
        found.angle, found.in_own_axes = getattr(page, "angle", 0.0), getattr(page, "axes", "") == "REFERENCE"
        if found.operation != "HINGE":
            found.copies, found.angle = settings.copies, -found.angle if settings.invert else found.angle
        return found

    @property
    def moves(self) -> bool:
        """Whether a ghost would be anywhere but on the selection itself."""
        if self.transform is not None and self.options.space == "PLACEMENT":
            return True
        return self.transform is not None and (
            self.playing or np.abs(self.transform.matrix - np.eye(4)).max() > tolerances.NEGLIGIBLE
        )

    @property
    def playing(self) -> bool:
        return self.progress < 1

    def motions(self, limit: int) -> Array:
        """Where the ghost goes: once, or for as many of the copies as `limit` allows, the last one included."""
        if self.places is not None:
            return self.places[:limit]
        assert self.transform is not None
        if self.playing or self.copies < 2:
            return (played(self.transform, self.progress)[1] if self.playing else self.transform.matrix)[None]
        try:
            return construction.powers(self.transform.matrix, self.copies)[:: -(self.copies // (limit + 1) + 1)]
        except AnyAxisError:
            return self.transform.matrix[None]

    def carrier(self) -> Transform:
        """The steps as the reference goes through them. The operation itself, in the middle, leaves it alone."""
        assert self.transform is not None
        if self.operation == "ALIGN":
            return self.transform
        return Transform(step if step.posed else Step("I", np.eye(4)) for step in self.transform.steps)

    def current_step(self) -> Step:
        """The one that is under way, or that has just ended."""
        assert self.transform is not None
        return self.transform.steps[played(self.transform, self.progress)[0]]

    def caption(self) -> str:
        assert self.transform is not None
        index = played(self.transform, self.progress)[0]
        step = self.transform.steps[index]
        return f"Step {index + 1} of {len(self.transform.steps)}: {step.title}    {step.name}"
