"""Selected bones in Pose Mode."""

from typing import Any

import numpy as np
from bpy.types import Object, PoseBone

from ....core import matrices, rotations, tolerances
from ....core.carrying.channels import LOCATION, Channels
from ....core.errors import AnyAxisError
from ....core.values import Array, Indices, Matrices, Matrix4
from ...data import arrays, links, rigs
from ...data.batches import Batch
from ...data.clips import ClipLibrary
from ...data.selection import selected_bones
from .. import channel_writes, keying
from ..animation import action_writes, whole
from ..animation.action_writes import Carried
from ..check import frame_sampling, landing
from ..check.frame_sampling import FrameSampler, SampledItem
from ..geometry.mapping import in_space_of
from ..journal import Journal, Miss
from ..options import Options


def move(motions: dict[Object, Matrix4], options: Options, journal: Journal) -> bool:
    """Move and turn the selected bones, each after those that it depends on."""
    if not all(matrices.is_rigid(motion) for motion in motions.values()):
        raise AnyAxisError(
            "Pose bones can only be moved and rotated. Use Mirror Action, or transform the armature in Object Mode"
        )
    is_whole = options.animation == "WHOLE"
    poses = [
        _Pose(obj, bones, motion, options, list(motions))
        for obj, motion in motions.items()
        if (bones := selected_bones(obj))
    ]
    is_sampled = not journal.tentative and (is_whole or not keying.is_on())
    sampler = FrameSampler(
        [subject for pose in poses if is_sampled for subject in pose.subjects(motions[pose.obj])],
        wakes_clips=is_whole and not options.playing_only,
    )
    # One armature may hang from another, or its bones follow another's.
    for pose in sorted(poses, key=lambda pose: len(links.upstream(pose.obj) & motions.keys())):
        pose.place(journal)
    journal.object_to([miss for pose in poses for miss in pose.misses()])
    off = sampler.distances(may_stay=not is_whole)
    misses = [frame_sampling.miss_of(bone, distance, is_whole=is_whole) for bone, distance in off.items()]
    if is_whole:
        journal.object_to(misses)
    else:
        journal.allow([miss.with_way_out() for miss in misses])
    return bool(poses)


class _Pose:
    """The selected bones of one armature. Each is to go from its matrix W to `C W`, in the armature's coordinates.

    With the motion M and the armature's world matrix A, `C = A⁻¹ M A`. If A has become A' meanwhile, `C = A'⁻¹ M A`.
    """

    def __init__(
        self, obj: Object, bones: list[PoseBone], motion: Matrix4, options: Options, group: list[Object]
    ) -> None:
        self.obj, self.bones, self.batch, self.group = obj, bones, Batch(bones), group
        self.is_whole, self.playing_only = options.animation == "WHOLE", options.playing_only
        self.world = arrays.to_array(obj.matrix_world)
        self.change = in_space_of(self.world, motion, obj.name)
        if not matrices.is_rigid(self.change, tolerances.SHEAR):
            raise AnyAxisError(f'"{obj.name}" is scaled unevenly, so its bones would need shear. Apply its scale')
        self.before = self.batch.matrices("matrix")
        self.unconstrained = np.array([self._converted(bone, bone.matrix_basis, "LOCAL", "POSE") for bone in bones])
        self.needs = rigs.dependencies(obj)
        self.size = np.abs(arrays.read(obj.pose.bones, "tail", 3)).max() + np.abs(self.change[:3, 3]).max()
        # Blender's rest matrices for bones near -Y are not quite rotations. That is rounding, not shear.
        self.rounding = tolerances.SHEAR + 4 * rigs.rest_skew(obj)
        solved = rigs.moved_by_solvers(obj, self.needs)
        self.slacks = [max(self.rounding, tolerances.SOLVED if bone.name in solved else 0) for bone in bones]

    def subjects(self, motion: Matrix4) -> list[SampledItem]:
        """The bones to look at on other frames."""
        if not frame_sampling.sampleable([self.obj], asleep=self.is_whole):
            return []
        chosen = set(self.bones)
        return [
            SampledItem(bone, motion, frame_sampling.top_of(bone, chosen), tolerance=2 * (tolerances.EVALUATED + slack))
            for bone, slack in zip(self.bones, self.slacks)
        ]

    def _converted(self, bone: PoseBone, matrix: Any, start: Any, end: Any) -> Matrix4:
        return arrays.to_array(self.obj.convert_space(pose_bone=bone, matrix=matrix, from_space=start, to_space=end))

    def _follow_armature(self) -> None:
        arrays.update()
        world = arrays.to_array(self.obj.matrix_world)
        if not np.array_equal(world, self.world):
            self.change, self.world = matrices.inverted_placements(world) @ self.world @ self.change, world

    def _strays(self) -> Indices:
        def slack(row: int) -> tuple[float, float]:
            return 1 + self.slacks[row] / tolerances.EVALUATED, self.slacks[row] * self.size

        self._follow_armature()
        return np.flatnonzero(landing.strays(self.batch.matrices("matrix"), self.change[None], self.before, slack))

    def place(self, journal: Journal) -> None:
        """A bone that what it depends on has carried to its place is left alone."""
        depths = rigs.depths(self.needs)
        rounds, done = np.array([depths[bone.name] for bone in self.bones]), -1
        while len(pending := (strays := self._strays())[rounds[strays] > done]):
            done = rounds[pending].min()
            self._place(pending[rounds[pending] == done], journal)

    def _wanted_bases(self, rows: Indices, bases: Matrices) -> Matrices:
        """If all that a constraint reads takes C, so does its result. So C goes to the matrix before constraints."""
        wanted, actual = [], self.batch.matrices("matrix")
        for row, basis in zip(rows, bases):
            bone = self.bones[row]
            if links.acts_as_parent(bone):
                wanted.append(basis @ matrices.inverted_placements(actual[row]) @ self.change @ self.before[row])
            else:
                wanted.append(
                    self._converted(bone, arrays.to_matrix(self.change @ self.unconstrained[row]), "POSE", "LOCAL")
                )
        return np.array(wanted)

    def _place(self, rows: Indices, journal: Journal) -> None:
        old = self.batch.part(rows).channels(range(len(rows)))
        bases = old.matrices()
        wanted = self._wanted_bases(rows, bases)
        linear = (wanted @ matrices.inverted_placements(bases))[:, :3, :3]
        turns = rotations.nearest_rotation(linear)
        is_turn = np.abs(turns - linear).max(axis=(1, 2)) <= self.rounding
        turns[np.abs(turns - np.eye(3)).max(axis=(1, 2)) <= self.rounding] = np.eye(3)
        linear[is_turn] = turns[is_turn]
        local = matrices.affine(linear, wanted[:, :3, 3] - np.einsum("nij,nj->ni", linear, bases[:, :3, 3]))
        new, exact = old.moved(local, np.zeros(len(rows)))
        connected = np.array([self.bones[row].bone.use_connect for row in rows])
        fixed = old.held[:, LOCATION] | connected[:, None]
        noise = np.where(fixed, self.rounding, tolerances.COMPOSED) * self.size
        still = np.abs(new.values - old.values)[:, LOCATION] <= noise
        stays = still | connected[:, None]
        new.values[:, LOCATION][stays] = old.values[:, LOCATION][stays]
        sheared = "it would need shear, as it or its parent is scaled unevenly"
        misses = [Miss(self.bones[row].name, sheared, "Clear that scale") for row in rows[~exact]]
        misses += [self._connected(self.bones[row]) for row in rows[connected & ~still.all(axis=1)]]
        journal.object_to(misses)
        channel_writes.check_held(self.batch, rows, old, new)
        if not self.is_whole:
            channel_writes.put(self.batch, rows, old, new, journal, keys=True)
            return
        scope = whole.Scope(ClipLibrary(self.group), self.playing_only)
        carried = [
            self._carried(self.bones[row], old[np.array([at])], new[np.array([at])], linear[at], scope)
            for at, row in enumerate(journal.each(rows))
        ]
        journal.object_to([miss for each in carried for miss in each.misses])
        action_writes.write(carried, journal)

    def _carried(self, bone: PoseBone, old: Channels, new: Channels, turn: Array, scope: whole.Scope) -> Carried:
        """How a bone's keys take a turn of its basis. Without Local Location, its location has other axes."""
        rest = arrays.to_array(bone.bone.matrix)
        return whole.of_bone(
            bone, old, new, turn, turn if bone.bone.use_local_location else rest @ turn @ rest.T, scope
        )

    def _connected(self, bone: PoseBone) -> Miss:
        way_out = "Use an axis through its head"
        if bone.parent not in self.bones:
            way_out += f', or select "{bone.parent.name}" too'
        return Miss(bone.name, "it is connected to its parent, so its head cannot move", way_out)

    def misses(self) -> list[Miss]:
        """The bones that are not where they should be, those that others depend on first."""
        depths, scale = rigs.depths(self.needs), matrices.even_scale(arrays.to_array(self.obj.matrix_world))
        rows = sorted(self._strays().tolist(), key=lambda row: depths[self.bones[row].name])
        actual, wanted = self.batch.matrices("matrix"), self.change @ self.before
        found = []
        for row in rows:
            bone = self.bones[row]
            to_tail = np.diag([bone.length] * 3 + [1]) * scale
            found.append(
                landing.overridden(bone, actual[row] @ to_tail, wanted[row] @ to_tail, rigs.constraints_on(bone))
            )
        return found
