"""The mates that hold the selection while the Mate tool works on it. No file stores them.

A job counts only while everything is where it left it. So undo brings the job before it back, and any other change
ends it.
"""

from dataclasses import dataclass, replace
from typing import Any

from bpy.types import Context, Object

from ...core import matrices
from ...core.placement import seating
from ...core.placement.mate import solve
from ...core.placement.seating import Seating
from ...core.values import Matrix4
from ..data import arrays
from ..data.access import mesh_of
from ..data.progress import Progress
from ..data.selection import edit_mesh, edited_objects, selected_vertices
from ..transient import Slot

_WITNESSES, _MOST_JOBS = 4, 32


@dataclass(frozen=True, eq=False)
class MateJob:
    seating: Seating
    hosts: tuple[str, ...]
    """The names of the objects that the part is mated to, in the order of the mates."""
    vertices: dict[str, list[int]]
    """In Edit Mode, a few of the selected vertices of each object."""
    fingerprint: object
    is_posed: bool = False
    """Whether joints met the mates. Then they hold the part, whatever freedom the mates alone would leave."""


_jobs: Slot[list[MateJob]] = Slot(outlives_undo=True)


def _fingerprint(context: Context, hosts: tuple[str, ...], vertices: dict[str, list[int]]) -> object:
    objects: Any = context.view_layer.objects
    watched = [*objects.selected[:_WITNESSES], *(objects.get(name) for name in hosts)]
    found: list[object] = [context.mode, len(objects.selected)]
    found += [obj and (obj.session_uid, obj.matrix_world.copy()) for obj in watched]
    for name, indices in vertices.items():
        if (obj := objects.get(name)) and obj.mode == "EDIT":
            verts = edit_mesh(obj).verts
            verts.ensure_lookup_table()
            found += [
                mesh_of(obj).total_vert_sel,
                *(verts[at].co[:] for at in indices if at < len(verts) and verts[at].select),
            ]
    return found


def _some_selected(obj: Object) -> list[int]:
    edit_mesh(obj).verts.index_update()
    chosen = selected_vertices(obj, Progress())
    return [vert.index for vert in chosen[:: len(chosen) // _WITNESSES + 1]]


def current(context: Context) -> MateJob | None:
    """The job that holds the selection as it is now."""
    return next(
        (
            job
            for job in reversed(_jobs.value or [])
            if job.fingerprint == _fingerprint(context, job.hosts, job.vertices)
        ),
        None,
    )


def remember(context: Context, seated: Seating, hosts: tuple[str, ...], *, is_posed: bool = False) -> None:
    """Keep the mates that the selection has just been given."""
    arrays.update()
    vertices = {obj.name: _some_selected(obj) for obj in edited_objects(context)} if context.mode == "EDIT_MESH" else {}
    job = MateJob(seated, hosts, vertices, _fingerprint(context, hosts, vertices), is_posed)
    _jobs.value = [*(_jobs.value or []), job][-_MOST_JOBS:]


def carry(context: Context, job: MateJob, matrix: Matrix4) -> None:
    """Go on with a job after the selection has taken a matrix, if that kept to its freedom."""
    if matrices.is_rigid(matrix) and (mates := seating.carried(job.seating.mates, matrix)):
        remember(
            context, replace(job.seating, mates=mates, freedom=solve(mates).freedom), job.hosts, is_posed=job.is_posed
        )


def end() -> None:
    _jobs.clear()
