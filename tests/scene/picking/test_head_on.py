"""Looking into a hole, both of its rims are under the mouse. The near one is meant."""

import bmesh
import numpy as np
import parts
import pytest
from furniture import SQUARE, placed
from oracles import close, unit
from scenes import update

from any_axis.core.recognition.feature import ALL_KINDS
from any_axis.scene.picking.hover import HoverKind
from any_axis.scene.picking.near_elements import PickOptions
from any_axis.scene.picking.pick_cone import PickCone
from any_axis.scene.picking.pick_scene import PickScene
from any_axis.scene.picking.pointing import under_mouse


@pytest.mark.parametrize("bottom", [-0.6, -0.75], ids=["flat", "pointed"])
def test_a_blind_hole_gives_its_near_rim(bottom):
    bm = bmesh.new()
    bm.from_mesh(cup := parts.turned([(0, -1), (1, -1), (1, 0), (0.3, 0), (0.3, -0.6), (0, bottom)]))
    bmesh.ops.delete(bm, geom=[edge for edge in bm.edges if edge.is_wire], context="EDGES")
    bm.to_mesh(cup)
    placed("Cup", cup, SQUARE)
    update()
    pick_scene = PickScene(None)
    for eye in np.array([(0, 0, 10), (0.4, 0.1, 10)]):
        for x in (0, 0.02, 0.04, -0.02, 0.28, 0.31, -0.275):
            for cone in (
                PickCone(eye, unit((x, 0, 0) - eye), 0, 0.01),
                PickCone(eye * (0, 0, 1) + (x, 0, 0), -np.eye(3)[2], 0.1, 0),
            ):
                for lands in (False, True):
                    found = under_mouse(pick_scene, cone, PickOptions(ALL_KINDS, wholes=True, lands=lands))
                    assert found.kind == HoverKind.RIM
                    close(found.position, (0, 0, 0), 1e-5)
