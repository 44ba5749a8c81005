"""The node group of live copies. With E the matrix of the axis's Empty, copy k is `E · screw(k) · E⁻¹`.

Saved files hold it, so a change to what it computes needs a new `live_copies.VERSION`.
"""

import math
from functools import partial
from typing import Any

import bpy
from bpy.types import NodeSocket, NodeTree

from ...data import live_copies
from ..journal import Journal
from ..options import MAX_COPIES, WELD_DISTANCE

_INPUTS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "Axis": ("Object", "The Empty whose Z is the axis. Move it to move the axis", {}),
    "Copies": (
        "Int",
        "How many copies there are beside the original",
        {"default_value": 1, "min_value": 0, "max_value": MAX_COPIES},
    ),
    "Fill": ("Bool", "Spread the copies over the angle, the slide and the offset, instead of stepping by them", {}),
    "Angle": ("Float", "How far to turn about the axis", {"subtype": "ANGLE"}),
    "Slide": ("Float", "How far to move along the axis", {"subtype": "DISTANCE"}),
    "Offset": ("Vector", "How far to move along the Empty's X, Y and Z", {"subtype": "TRANSLATION"}),
    "Weld": ("Bool", "Merge the copies where they meet, and remove the walls between them", {}),
    "Distance": (
        "Float",
        "How near vertices must be for Weld to merge them, before the object's scale",
        {"subtype": "DISTANCE", "default_value": WELD_DISTANCE, "min_value": 0},
    ),
}
_WHOLE_TURN = 1e-5
"""An angle this near to whole turns, in turns, closes the ring."""
_COLUMN = 200
_ROW = 280
"""The grid that the nodes stand on."""


def shared_group(journal: Journal) -> NodeTree:
    """The file's node group of live copies, which is added if there is none."""
    for tree in bpy.data.node_groups:
        if live_copies.is_group(tree) and not tree.library:
            return tree
    tree = bpy.data.node_groups.new("Live Copies", "GeometryNodeTree")
    journal.undo_with(partial(bpy.data.node_groups.remove, tree))
    _build(tree)
    return tree


def _build(tree: Any) -> None:
    tree[live_copies.GROUP_MARK] = live_copies.VERSION
    tree.is_modifier = True
    tree.description = "Repeat the mesh about, or along, the Z axis of an Empty"
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    for name in live_copies.INPUTS:
        kind, description, settings = _INPUTS[name]
        tree.interface.new_socket(name, description=description, socket_type=f"NodeSocket{kind}")
        for setting, value in {**settings, "force_non_field": True}.items():
            setattr(tree.interface.items_tree[name], setting, value)  # A new subtype makes it another item.

    move, steps = _spacing(_Frame(tree, (0, 2.5), "1. The move, and how many steps share it"))
    copies = _copies(_Frame(tree, (5, 0), "2. Copy k takes k steps in the Empty's space"), move, steps)
    walls = _walls(_Frame(tree, (13, 2.5), "3. A wall lies on another face, and all its corners merge"), copies)
    _weld(_Frame(tree, (21, 0), "4. Weld removes the walls, and merges the seams"), copies, walls)
    for node in tree.nodes:
        node.select = False
        for socket in node.outputs:
            socket.hide = not socket.is_linked


class _Frame:
    """One labeled group of nodes, which reads from left to right and has a Group Input of its own."""

    def __init__(self, tree: Any, corner: tuple[float, float], label: str) -> None:
        self._tree = tree
        self._corner = corner
        self._frame = tree.nodes.new("NodeFrame")
        self._frame.label = label
        self.given = self.node("NodeGroupInput", (0, 0), "", {}).outputs

    def node(self, kind: str, place: tuple[int, int], label: str, inputs: dict[Any, Any], **settings: Any) -> Any:
        """Add a node at a column and a row. Each input, by its name or index, gets a link or a value."""
        node = self._tree.nodes.new(kind)
        node.label = label
        node.location = (_COLUMN * (self._corner[0] + place[0]), -_ROW * (self._corner[1] + place[1]))
        node.parent = self._frame
        for name, value in settings.items():
            setattr(node, name, value)
        for key, source in inputs.items():
            if isinstance(source, NodeSocket):
                self._tree.links.new(source, node.inputs[key])
            else:
                node.inputs[key].default_value = source
        return node

    def output(self, kind: str, place: tuple[int, int], label: str, inputs: dict[Any, Any], **settings: Any) -> Any:
        """Add a node, and give its first output."""
        return next(each for each in self.node(kind, place, label, inputs, **settings).outputs if each.enabled)

    def math(self, operation: str, place: tuple[int, int], label: str, *inputs: Any) -> Any:
        return self.output("ShaderNodeMath", place, label, dict(enumerate(inputs)), operation=operation)

    def vector_math(self, operation: str, place: tuple[int, int], label: str, *inputs: Any) -> Any:
        return self.output("ShaderNodeVectorMath", place, label, dict(enumerate(inputs)), operation=operation)


def _spacing(frame: _Frame) -> tuple[Any, Any]:
    """As `construction.fill_step` has it, a ring of whole turns has one step more than it has copies."""
    given = frame.given
    slide = frame.output("ShaderNodeCombineXYZ", (1, 1), "Slide Along Z", {"Z": given["Slide"]})
    move = frame.vector_math("ADD", (2, 1), "Move", slide, given["Offset"])
    length = frame.vector_math("LENGTH", (3, 1), "Length of the Move", move)
    stays = frame.math("COMPARE", (4, 1), "There Is No Move", length, 0, 0)

    turns = frame.math("DIVIDE", (1, 0), "Turns", given["Angle"], math.tau)
    whole = frame.math("ROUND", (2, 0), "Whole Turns", turns)
    is_whole = frame.math("COMPARE", (3, 0), "The Turns Are Whole", turns, whole, _WHOLE_TURN)
    steps = frame.math("MULTIPLY_ADD", (5, 0), "One More in a Ring", is_whole, stays, given["Copies"])
    choices = {"Switch": given["Fill"], "False": 1, "True": steps}
    return move, frame.output("GeometryNodeSwitch", (6, 0), "Steps", choices, input_type="FLOAT")


def _copies(frame: _Frame, move: Any, steps: Any) -> Any:
    given = frame.given
    original = frame.output("GeometryNodeGeometryToInstance", (1, 0), "", {0: given["Geometry"]})
    count = frame.math("ADD", (1, 1), "With the Original", given["Copies"], 1)
    inputs = {"Geometry": original, "Amount": count}
    instances, number = frame.node("GeometryNodeDuplicateElements", (2, 0), "", inputs, domain="INSTANCE").outputs

    share = frame.math("DIVIDE", (3, 1), "Share of Copy k", number, steps)
    angle = frame.math("MULTIPLY", (4, 1), "Its Angle", given["Angle"], share)
    turn = frame.output("FunctionNodeAxisAngleToRotation", (5, 1), "About Z", {"Axis": (0, 0, 1), "Angle": angle})
    shift = frame.vector_math("MULTIPLY", (5, 0), "Its Move", move, share)
    screw = frame.output("FunctionNodeCombineTransform", (6, 1), "Screw", {"Translation": shift, "Rotation": turn})

    axis = frame.output("GeometryNodeObjectInfo", (6, 0), "Empty", {0: given["Axis"]}, transform_space="RELATIVE")
    inward = frame.output("FunctionNodeInvertMatrix", (7, 1), "Into Its Space", {0: axis})
    moved = frame.output("FunctionNodeMatrixMultiply", (8, 1), "Then the Screw", {0: screw, 1: inward})
    matrix = frame.output("FunctionNodeMatrixMultiply", (9, 1), "And Back", {0: axis, 1: moved})
    placed = frame.output("GeometryNodeSetInstanceTransform", (10, 0), "", {0: instances, "Transform": matrix})
    return frame.output("GeometryNodeRealizeInstances", (11, 0), "", {0: placed})


def _walls(frame: _Frame, copies: Any) -> Any:
    """A field of the faces between two copies. The two sides of a wall may be cut into faces differently."""
    distance = frame.given["Distance"]
    position = frame.output("GeometryNodeInputPosition", (1, 0), "", {})
    nearest = frame.output("GeometryNodeIndexOfNearest", (2, 0), "Nearest Vertex", {"Position": position})
    inputs = {"Index": nearest, "Value": position}
    other = frame.output("GeometryNodeFieldAtIndex", (3, 0), "Its Position", inputs, data_type="FLOAT_VECTOR")
    gap = frame.vector_math("DISTANCE", (4, 0), "Gap", position, other)
    merges = frame.math("COMPARE", (5, 0), "It Merges", gap, 0, distance)
    all_merge = frame.output("GeometryNodeFieldOnDomain", (6, 0), "All Corners Do", {0: merges}, data_type="BOOLEAN")

    normal = frame.output("GeometryNodeInputNormal", (1, 1), "", {})
    depth = frame.math("MULTIPLY", (2, 1), "Depth", distance, -2)
    inward = frame.vector_math("MULTIPLY", (3, 1), "Inward", normal, depth)
    loose = frame.output("GeometryNodeSplitEdges", (4, 1), "", {0: copies})
    sunk = frame.output("GeometryNodeSetPosition", (5, 1), "Sink Each Face", {0: loose, "Offset": inward})
    reach = frame.math("MULTIPLY", (6, 1), "Reach", distance, 4)
    ray = {"Target Geometry": sunk, "Ray Direction": normal, "Ray Length": reach}
    is_covered = frame.output("GeometryNodeRaycast", (7, 1), "Another Is in Front", ray)
    return frame.output("FunctionNodeBooleanMath", (8, 0), "Wall", {0: all_merge, 1: is_covered}, operation="AND")


def _weld(frame: _Frame, copies: Any, walls: Any) -> None:
    given = frame.given
    hollow = frame.output("GeometryNodeDeleteGeometry", (1, 0), "", {0: copies, "Selection": walls}, domain="FACE")
    welded = frame.output("GeometryNodeMergeByDistance", (2, 0), "", {0: hollow, "Distance": given["Distance"]})
    choices = {"Switch": given["Weld"], "False": copies, "True": welded}
    result = frame.output("GeometryNodeSwitch", (3, 0), "Weld", choices, input_type="GEOMETRY")
    frame.node("NodeGroupOutput", (4, 0), "", {0: result})
