"""Whether objects and bones are placed where the matrix says, and if not, why not."""

from collections.abc import Callable, Container
from typing import Any

import numpy as np
from bpy.types import ChildOfConstraint, Object

from ....core import tolerances
from ....core.matrices import stacked_product
from ....core.values import Mask, Matrices
from ...data import arrays, links
from ...data.hierarchy import has_plain_parent
from ..journal import Miss, listed

Slack = Callable[[int], tuple[float, float]]
"""For a row: how many times the usual tolerance its axes get, and a length that its position gets on top."""


def strays(actual: Matrices, motions: Matrices, before: Matrices, slack: Slack) -> Mask:
    """Which placements `A` are not `M W`, for `motions` M and `before` W, beyond the rounding of float32.

    Each entry of `M W` is a sum, whose rounding goes by the size of its terms, `|M| |W|`. An axis may be off by
    `EVALUATED` of its largest term. A position may be off by `STORED` of its terms, and by `SHEAR` of the way that
    it traveled, since the space that it was solved in is rounded too. `slack` is asked for those that fail this.
    """
    actual, motions, before = map(np.asfortranarray, (actual, motions, before))
    wanted = stacked_product(motions, before)
    misses = np.abs(actual - wanted)[:, :3]
    terms = stacked_product(np.abs(motions[:, :3]), np.abs(before))
    axes = tolerances.EVALUATED * terms[:, :, :3].max(axis=1)
    travel = np.abs(wanted[:, :3, 3] - before[:, :3, 3]).max(axis=1, keepdims=True)
    place = tolerances.STORED * terms[:, :, 3] + tolerances.SHEAR * travel
    astray = ~((misses[:, :, :3] <= axes[:, None]).all(axis=(1, 2)) & (misses[:, :, 3] <= place).all(axis=1))
    for row in np.flatnonzero(astray).tolist():
        factor, length = slack(row)
        length += tolerances.COMPOSED * terms[row, :, :3].max()
        axes_hold = (misses[row, :, :3] <= axes[row] * factor).all()
        astray[row] = not (axes_hold and (misses[row, :, 3] <= place[row] + length).all())
    return astray


class ChainSlack:
    """The rounding that an object's chain of parents forces on it.

    Its world matrix is the product `W = P I B` of parent, parent inverse and basis. Where the terms `|P| |I| |B|` are
    larger than `W` itself, digits cancel: its axes lose `COMPOSED` of that ratio, and its position `STORED` of those
    terms. A parent's loss adds to its child's, and turns the child's offset from it.
    """

    def __init__(self, objects: list[Object]) -> None:
        self._objects = objects
        self._known: dict[Object | None, tuple[float, float]] = {None: (1.0, 0.0)}

    def __call__(self, row: int) -> tuple[float, float]:
        chain, obj = [], self._objects[row]
        while obj not in self._known:
            chain.append(obj)
            obj = obj.parent
        for obj in reversed(chain):
            self._known[obj] = _with_own_rounding(obj, *self._known[obj.parent])
        return self._known[self._objects[row]]


def _with_own_rounding(obj: Object, factor: float, length: float) -> tuple[float, float]:
    world = arrays.to_array(obj.matrix_world)
    above = [obj.parent.matrix_world, obj.matrix_parent_inverse] if obj.parent else []
    for constraint in links.constraints(obj):
        if isinstance(constraint, ChildOfConstraint) and constraint.target:
            above += [constraint.target.matrix_world, constraint.inverse_matrix]
    terms = np.abs(arrays.to_array(obj.matrix_basis))
    for matrix in reversed(above):
        terms = np.abs(arrays.to_array(matrix)) @ terms
    least = tolerances.THIN * terms[:3, :3].max() + tolerances.TINY  # An axis that is scaled away has nothing to lose.
    canceled = (terms[:3, :3].max(axis=0) / np.maximum(np.abs(world[:3, :3]).max(axis=0), least)).max()
    turns = np.abs(arrays.to_array(obj.rotation_euler)).max()  # A large angle is stored coarsely.
    factor += (tolerances.COMPOSED * canceled + 2 * tolerances.EPSILON * turns) / tolerances.EVALUATED
    offset = np.abs(world - arrays.to_array(above[0]))[:3, 3].max() if above else 0
    return factor, length + 2 * tolerances.STORED * terms[:3, 3].max() + tolerances.SHEAR * factor * offset


def may_stray(obj: Object) -> bool:
    """Whether anything but its channels and a plain parent has a say in the object's place."""
    return bool((obj.parent and not has_plain_parent(obj)) or links.constraints(obj) or links.drivers(obj))


def overridden(
    owner: Any, actual: Matrices, wanted: Matrices, constraints: list[Any], astray: Container[Object] = ()
) -> Miss:
    """The miss of an object or a bone that did not go where it was put.

    `constraints` are those that act on it, and `astray` the objects that are known to have missed too.
    """
    distance = float(np.linalg.norm((actual - wanted)[:3], axis=0).max())
    if constraints:
        cause = f"the constraint {listed([each.name for each in constraints])} overrides the result"
        return Miss(owner.name, cause, "Disable or apply it", distance)
    if links.drivers(owner.id_data):
        return Miss(owner.name, "a driver overrides the result", "Mute the driver", distance)
    if isinstance(owner, Object) and owner.parent and not has_plain_parent(owner):
        cause = f'it hangs from a vertex, a bone or the path of "{owner.parent.name}", which carries it elsewhere'
        return Miss(owner.name, cause, "Clear its parent", distance)
    above = owner.parent if isinstance(owner, Object) else None
    while above and above not in astray and not may_stray(above):
        above = above.parent
    if above:
        return Miss(
            owner.name, f'it hangs from "{above.name}", which carries it elsewhere', "Clear its parent", distance
        )
    return Miss(owner.name, "Blender puts it elsewhere, and Any Axis found no cause", "", distance)
