"""The joints between two objects, as a chain that `core` can solve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bpy.types import Object

from ...core.placement.chains import Chain, Screw, Variable
from ...core.placement.transmissions import Interval
from ...core.values import Array, Points
from . import joints, trains
from .joints import Joint


def sides(part: Object, host: Object | None) -> tuple[list[Joint], list[Joint]]:
    """The joints that carry the part and not the host, and those that carry the host and not the part; roots first."""
    own, others = joints.chain_of(part), joints.chain_of(host) if host else []
    return [joint for joint in own if joint not in others], [joint for joint in others if joint not in own]


@dataclass(frozen=True, eq=False)
class Linkage:
    """A chain, and the joints whose values are its variables."""

    chain: Chain
    inputs: Sequence[Joint]

    @staticmethod
    def between(
        part: Object, host: Object | None, inputs: Sequence[Joint], marks: Points, limits: Callable[[Joint], Interval]
    ) -> "Linkage":
        """The chain that moves a part as seen from the host. A joint that follows none of the inputs is rigid in it."""
        own, others = sides(part, host)
        screws = []
        for joint in (*reversed(others), *own):
            line = trains.leaders(joint)
            if led_from := [at for at, each in enumerate(line) if each in inputs]:
                joint.check_usable()
                axis = joint.axis().flipped() if joint in others else joint.axis()
                train = [coupling.transmission for coupling in trains.upstream(joint)[led_from[-1] :]]
                screws.append(Screw(axis.origin, axis.direction, joint.turns, inputs.index(line[led_from[-1]]), train))
        variables = [Variable(joint.value, joint.turns, limits(joint)) for joint in inputs]
        return Linkage(Chain(screws, variables, marks), inputs)

    def by_joint(self, values: Array) -> dict[Joint, float]:
        return dict(zip(self.inputs, values.tolist()))
