"""Place the two Empties of a loop's pin, and put them back when Blender's Apply Transform has cleared them."""

import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ....core import matrices
from ....core.errors import AnyAxisError
from ....core.placement.loops import hinge_of
from ....core.reference import Reference
from ...data import arrays, couplings, pins
from ...data.hierarchy import Hierarchy
from ...data.linkages import Linkage
from ...data.pins import Pin
from ...data.trains import Trains
from ..journal import Journal
from ..objects import parenting

_CHANNELS = Matrix.Translation((0, 0, 1)) @ Matrix.Rotation(1, 4, "Z")
"""The parent inverse holds the place. The channels are anything but zero, so that it shows if they are applied."""


def new_pin(part: Object, mount: Object, axis: Reference, journal: Journal) -> Pin:
    ends = parenting.new_empties([f"{part.name} Pin", f"{part.name} Pin Seat"], [part, mount], Hierarchy(), journal)
    for empty, parent in zip(ends, (part, mount)):
        empty[pins.MARK] = pins.FORMAT
        empty.empty_display_size = max(part.dimensions[:]) / 16 or 0.1
        seat(empty, parent, axis, journal)
    return Pin(*ends)


def seat(empty: Object, parent: Object, axis: Reference, journal: Journal) -> None:
    """Fasten one of the two to a part, on an axis."""
    world = arrays.to_array(parent.matrix_world)
    if matrices.is_flat(world):
        raise AnyAxisError(f'"{parent.name}" is scaled flat. Give it a scale other than 0')
    inverse = matrices.inverted_placements(world) @ axis.frame @ arrays.to_array(_CHANNELS.inverted())
    parenting.set_parent(empty, parent, inverse, journal)
    journal.set(empty, "matrix_basis", _CHANNELS)
    arrays.update()


def mend(pin: Pin, all_trains: Trains, journal: Journal) -> None:
    """The drivers still tell where the pin was: it is the line about which they turn its two parts on each other."""
    ends = (pin.empty, pin.seat)
    if all(any(each.location[:]) and any(each.rotation_euler[:]) for each in ends):
        return
    if coupling := couplings.coupling_of(pin.followers[0]):
        near = arrays.to_array(pin.path[-1].empty.matrix_world)[:3, 3]
        linkage = Linkage.between(pin.empty, pin.seat, [coupling.leader], np.array([near]), all_trains.domain)
        if line := hinge_of(linkage.chain, near):
            for empty in ends:
                seat(empty, empty.parent, Reference.of(line.origin, line.direction), journal)
