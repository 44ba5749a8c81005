"""The small options of modeling: a pitch, In Place, Symmetrize's other side, and Proportional Editing."""

import bpy
import numpy as np
import pytest
from furniture import ASKEW, X, Y, Z, box, line
from oracles import AXIS, ROTATE, close, moved, rotation
from scenes import block, choose, editing, lands, ops, outcome, points, refused, select

from any_axis.core.errors import AnyAxisError
from any_axis.operators.gestures.typed import SLOPE


def test_a_pitch_raises_the_far_side_and_leaves_the_eave():
    house = box("House", (0, 0, 0), (4, 3, 2))
    square = moved(np.linalg.inv(ASKEW), points(house))
    eave = {**line((0, 0, 2), X), "side": ASKEW[:3, :3] @ Y, "axes": "REFERENCE"}
    with editing(house):
        choose(house, np.flatnonzero(square[:, 2] > 1).tolist())
        ops.shear(pitch=np.radians(30), **eave)
        with refused("less than 90°"):
            ops.shear(pitch=np.pi / 2, **eave)
    square[:, 2] += np.where(square[:, 2] > 1, square[:, 1] / np.sqrt(3), 0)
    close(points(house), moved(ASKEW, square), 1e-5)


def test_a_shear_is_typed_as_a_factor_or_as_an_angle():
    close([SLOPE.read(text) for text in ("0.5", "25%", "45deg", "-30°")], [0.5, 0.25, 1, -(3**-0.5)])
    for text in ("90deg", "2mm"):
        with pytest.raises(AnyAxisError):
            SLOPE.read(text)


def test_in_place_turns_about_the_references_own_origin():
    select(part := block())
    with lands(rotation((5, 6, 7), X, np.pi / 4), part):
        ops.align(origin=(5, 6, 7), direction=(0, 1, 1), target_origin=(0, 0, 0), target_direction=Z, in_place=True)


@pytest.mark.parametrize(("keep", "reach"), [("FRONT", 3), ("BACK", 1)])
def test_symmetrize_keeps_either_side(keep, reach):
    with editing(part := box("Part", (-1, 0, 0), (3, 1, 1))):
        bpy.ops.mesh.select_all(action="SELECT")
        ops.symmetrize(keep=keep, **line((0, 0, 0), X))
    along = moved(np.linalg.inv(ASKEW), points(part))[:, 0]
    close([along.min(), along.max()], [-reach, reach], 1e-5)


def test_proportional_editing_is_warned_of_where_it_would_have_counted():
    def rotate(**given):
        return outcome(ops.rotate, angle=0.625, **AXIS, **given)[1]

    select(part := block())
    tools = bpy.context.scene.tool_settings
    tools.use_proportional_edit = True
    assert not rotate()
    with editing(part):
        choose(part, [0])
        before = points(part)
        assert "Proportional Editing is on" in rotate()
        close(points(part), [*moved(ROTATE, before[:1]), *before[1:]], 1e-5)
        bpy.ops.mesh.select_all(action="SELECT")
        assert not rotate()
    tools.use_proportional_edit_objects = True
    assert "Proportional Editing is on" in rotate() and not rotate(copies=1)
