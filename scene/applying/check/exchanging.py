"""Check that each bone of a rig does in a mirror what its partner did, and say why one does not."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import bpy
from bpy.types import Object

from ....core import matrices
from ....core.carrying.skeletons import EXACT, NEAR, Symmetry
from ....core.values import Matrix4
from ...data import arrays, links, rigs, units
from ...data.access import armature_of
from ..journal import Journal, Miss, listed
from . import frame_sampling
from .frame_sampling import FrameSampler, SampledItem

_SOLVED = 1e-3
"""Of the rig's size: how near IK and other constraints must bring a bone."""
_BY_HAND = 2.5e-3
"""Of the rig's size. Joints that are less lopsided than this are ordinary, and get only a note."""
_LEVERAGE = 2
"""A joint that is off by some length moves what hangs from it by at most this many times that, in a half turn."""
_FRAMES = 16


@contextmanager
def sides_exchanged(rig: Object, own: Symmetry, mirror: Matrix4, journal: Journal) -> Iterator[None]:
    """Warn of the bones that do not come to carry their skin as the mirror image of their partner's.

    `mirror` is in the armature's space.
    """
    armature, world = armature_of(rig), arrays.to_array(rig.matrix_world)
    motion = world @ mirror @ matrices.inverted_placements(world)
    rests = arrays.to_array([bone.matrix_local for bone in armature.bones])
    reframings = matrices.inverted_placements(rests[own.partners]) @ own.mirror @ rests
    bones = [rig.pose.bones[name] for name in own.skeleton.names] if frame_sampling.sampleable([rig]) else []
    items = [
        SampledItem(bone, motion, rig, source=bones[partner], reframing=reframing)
        for bone, partner, reframing in zip(bones, own.partners, reframings)
    ]
    with ExitStack() as restore:
        if armature.pose_position == "REST":
            restore.callback(setattr, armature, "pose_position", "REST")
            armature.pose_position = "POSE"
        sampler = FrameSampler(items, frame_count=_FRAMES)
        yield
        distances = sampler.distances(may_stay=False)
    least = _SOLVED * rigs.size(rig)
    _explain(rig, own, {bone.name: distance for bone, distance in distances.items() if distance > least}, journal)


def _explain(rig: Object, own: Symmetry, off: dict[str, float], journal: Journal) -> None:
    """Put each bone that is off down to the lopsided joints above it, if they can explain that much."""
    names, size, needs = own.skeleton.names, rigs.size(rig), rigs.dependencies(rig)
    partner = {name: names[row] for name, row in zip(names, own.partners)}
    gaps = dict(zip(names, own.gaps.tolist()))
    lopsided: dict[str, float] = {}
    worst, misses = 0.0, []
    for name, distance in off.items():
        above = rigs.with_needed(needs, {name, partner[name]})
        if partner[name] == name and gaps[name] > NEAR:
            journal.warn("The bone {} has no partner on the other side, so it mirrors its own motion", name)
        elif distance <= (_LEVERAGE * sum(gaps[each] for each in above) + _SOLVED) * size:
            lopsided |= {each: gaps[each] for each in above if gaps[each] > EXACT}
            worst = max(worst, distance)
        else:
            misses.append(Miss(name, _cause(rig, above), distance=distance))
    journal.allow(misses)
    if lopsided:
        _tell_of_lopsided(rig, lopsided, worst, journal)


def _cause(rig: Object, above: set[str]) -> str:
    if links.drivers(rig) or links.constraints(rig) or any(links.constraints(rig.pose.bones[name]) for name in above):
        return "the constraints or drivers of the two sides do not mirror each other"
    return "the two sides differ in their parents, in what they inherit, or in their roll under an uneven scale"


def _tell_of_lopsided(rig: Object, gaps: dict[str, float], distance: float, journal: Journal) -> None:
    scene = bpy.context.scene
    gap = units.length(scene, max(gaps.values()) * rigs.size(rig))
    result = f"so the motion is up to {units.length(scene, distance)} off its mirror image"
    if named := sorted(
        (name for name in gaps if gaps[name] > _BY_HAND), key=lambda name: (-round(gaps[name], 6), name)
    ):
        journal.warn(f'"{rig.name}" is not symmetric at {listed(named, 6)}, by up to {gap}, {result}')
    else:
        journal.note(f'The two sides of "{rig.name}" differ by up to {gap}, {result}')
