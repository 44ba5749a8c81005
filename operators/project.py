"""Project onto Plane, of which Flatten is the first case."""

from bpy.props import BoolProperty
from bpy.types import Context

from ..core.errors import AnyAxisError
from ..scene.applying.journal import Journal
from ..scene.applying.projecting import check_in_front
from ..scene.settings import parameters
from ..scene.settings.parameters import Shared, with_properties
from . import own_reference
from .base import Request, Transforming
from .gestures.gesture import Questions
from .gestures.rays import PickRays, Rays
from .own_reference import OwnReference
from .reporting import HIDDEN, is_given


@with_properties(Shared, OwnReference)
class ANY_AXIS_OT_project(parameters.Project, Transforming):
    """Put the selection onto the picked plane: straight, along a direction, or along the rays from a point"""

    bl_idname = "any_axis.project"
    bl_label = "Project onto Plane"
    needs = "PLANE"

    asks_rays: BoolProperty(description="Internal: the rays are clicked, though the sidebar started it", **HIDDEN)

    def names_from_panel(self) -> list[str]:
        return super().names_from_panel() if self.uses_shown and not self.asks_rays else []

    def ask(self, context: Context) -> Questions:
        yield from self.ask_for_axis(context)
        if not is_given(self, "rays", "along", "eye"):
            rays: Rays = yield PickRays(own_reference.resolve(self, context).reference)
            if rays.along is not None:
                self.along = rays.along
            if rays.eye is not None:
                self.eye = rays.eye

    def request(self, context: Context, journal: Journal) -> Request:
        if not is_given(self, "rays"):
            if is_given(self, "along") and is_given(self, "eye"):
                raise AnyAxisError("Give either a direction to project along or an eye to project from, not both")
            self.rays = "ALONG" if is_given(self, "along") else "EYE" if is_given(self, "eye") else "SQUARE"
        request = super().request(context, journal)
        if self.rays == "EYE":
            check_in_front(context, request.transform.matrix)
        return request


CLASSES = (ANY_AXIS_OT_project,)
