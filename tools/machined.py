"""Make tests/files/machined.npz: ordinary parts as OpenCASCADE meshes them, with the true surface of each triangle.

Run it with `cadquery-ocp-novtk` and numpy installed. The tests need only the file.
"""

from pathlib import Path

import numpy as np
from OCP import BRepAlgoAPI, BRepBuilderAPI, BRepFilletAPI, BRepPrimAPI, TopAbs, gp
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

PLANE, AXIS, BALL, SKIPPED = range(1, 5)
"""As in tests/corpus.py. A spline may well be a plane or a wall, so it is not scored."""


def frame(origin=(0, 0, 0), direction=(0, 0, 1)):
    return gp.gp_Ax2(gp.gp_Pnt(*origin), gp.gp_Dir(*direction))


def box(low, high):
    return BRepPrimAPI.BRepPrimAPI_MakeBox(gp.gp_Pnt(*low), gp.gp_Pnt(*high)).Shape()


def rod(radius, length, *place):
    return BRepPrimAPI.BRepPrimAPI_MakeCylinder(frame(*place), radius, length).Shape()


def cone(first, second, length, *place):
    return BRepPrimAPI.BRepPrimAPI_MakeCone(frame(*place), first, second, length).Shape()


def prism(outline, height):
    wire = BRepBuilderAPI.BRepBuilderAPI_MakePolygon()
    for x, y in outline:
        wire.Add(gp.gp_Pnt(x, y, 0))
    wire.Close()
    face = BRepBuilderAPI.BRepBuilderAPI_MakeFace(wire.Wire()).Face()
    return BRepPrimAPI.BRepPrimAPI_MakePrism(face, gp.gp_Vec(0, 0, height)).Shape()


def combined(solid, added=(), removed=()):
    for operation, tools in ((BRepAlgoAPI.BRepAlgoAPI_Fuse, added), (BRepAlgoAPI.BRepAlgoAPI_Cut, removed)):
        for tool in tools:
            solid = operation(solid, tool).Shape()
    return solid


def explored(solid, kind):
    explorer = TopExp_Explorer(solid, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def rounded(solid, radius, where, tool=BRepFilletAPI.BRepFilletAPI_MakeFillet):
    """With a fillet on each edge whose middle passes `where(x, y, z)`."""
    maker = tool(solid)
    for edge in map(TopoDS.Edge, explored(solid, TopAbs.TopAbs_EDGE)):
        curve = BRepAdaptor_Curve(edge)
        if where(*np.round(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2).Coord(), 5)):
            maker.Add(radius, edge)
    return maker.Shape()


def chamfered(solid, width, where):
    return rounded(solid, width, where, BRepFilletAPI.BRepFilletAPI_MakeChamfer)


def bracket():
    """Bent sheet, with two countersunk holes and a slot."""
    sheet = prism([(0, 0), (60, 0), (60, 4), (4, 4), (4, 45), (0, 45)], 40)
    sheet = rounded(rounded(sheet, 7, lambda x, y, z: x == y == 0), 3, lambda x, y, z: x == y == 4)
    sheet = rounded(sheet, 8, lambda x, y, z: x == 60 and y == 2)
    holes = [
        tool
        for z in (10, 30)
        for tool in (rod(2.5, 9, (45, -1, z), (0, 1, 0)), cone(2.5, 5, 2.5, (45, 2, z), (0, 1, 0)))
    ]
    slot = rounded(box((-1, 26, 8), (5, 34, 32)), 3.9, lambda x, y, z: x == 2)
    return combined(sheet, removed=[*holes, slot])


def shaft():
    """Stepped, with a fillet at the shoulder, a chamfer, a flat, a cross hole and a groove."""
    stock = rounded(combined(rod(12, 25), [rod(8, 70)]), 2, lambda x, y, z: z == 25 and np.hypot(x, y) < 9)
    stock = chamfered(stock, 1, lambda x, y, z: z in (0, 70))
    groove = BRepPrimAPI.BRepPrimAPI_MakeTorus(frame((0, 0, 8)), 12, 1.5).Shape()
    return combined(stock, removed=[groove, box((6.5, -9, 55), (9, 9, 71)), rod(2, 30, (0, -15, 42), (0, 1, 0))])


def knob():
    """A ball on a tapered neck, on a hexagon whose corners are turned off."""
    hexagon = prism([(11 * np.cos(turn), 11 * np.sin(turn)) for turn in np.arange(6) * np.pi / 3], 7)
    nut = BRepAlgoAPI.BRepAlgoAPI_Common(hexagon, cone(21, 9, 7)).Shape()
    ball = BRepPrimAPI.BRepPrimAPI_MakeSphere(gp.gp_Pnt(0, 0, 30), 9).Shape()
    return combined(nut, [cone(7, 3.5, 18, (0, 0, 7)), ball], [rod(3, 10)])


def housing():
    """Rounded all over, with a rounded pocket, and a boss that is blended into a slanted face."""
    body = rounded(prism([(0, 0), (50, 0), (50, 18), (0, 30)], 36), 2.5, lambda x, y, z: True)
    pocket = rounded(box((8, -5, 8), (30, 9, 28)), 3, lambda x, y, z: y > -5)
    body = combined(body, [rod(5, 20, (30, 14, 18), (0, 1, 0))], [pocket])
    return rounded(body, 1.5, lambda x, y, z: 20 < y < 25 and abs(np.hypot(x - 30, z - 18) - 5) < 1e-3)


def elbow():
    """A bent pipe with a flange."""

    def pipe(radius):
        bend = BRepPrimAPI.BRepPrimAPI_MakeTorus(frame(), 25, radius, np.pi / 2).Shape()
        return combined(bend, [rod(radius, 20, (25, 0, 0), (0, -1, 0)), rod(radius, 12, (0, 25, 0), (-1, 0, 0))])

    bolts = [rod(2, 6, (25 + x, -15, z), (0, -1, 0)) for x, z in ((12, 0), (-12, 0), (0, 12), (0, -12))]
    return combined(pipe(8), [rod(16, 4, (25, -16, 0), (0, -1, 0))], [pipe(6), *bolts])


def true_surface(face):
    """Its kind, a point of its plane or axis, and the direction."""
    surface = BRepAdaptor_Surface(face)
    name = surface.GetType().name.removeprefix("GeomAbs_")
    kind = {"Plane": PLANE, "Cylinder": AXIS, "Cone": AXIS, "Torus": AXIS, "Sphere": BALL}.get(name, SKIPPED)
    position = getattr(surface, name)().Position() if kind != SKIPPED else gp.gp_Ax3()
    return [kind, *position.Location().Coord(), *position.Direction().Coord()]


def meshed(solid, deflection, angle):
    """The corners (n, 3, 3) of its triangles, as an STL file has them, and the true surface (n, 7) of each."""
    BRepMesh_IncrementalMesh(solid, deflection, False, angle, False)
    corners, truths = [], []
    for face in map(TopoDS.Face, explored(solid, TopAbs.TopAbs_FACE)):
        mesh = BRep_Tool.Triangulation_s(face, location := TopLoc_Location())
        order = -1 if face.Orientation() == TopAbs.TopAbs_REVERSED else 1
        for number in range(1, mesh.NbTriangles() + 1):
            nodes = [mesh.Node(each) for each in mesh.Triangle(number).Get()[::order]]
            corners.append([node.Transformed(location.Transformation()).Coord() for node in nodes])
        truths += [true_surface(face)] * mesh.NbTriangles()
    return np.float32(corners), np.float32(truths)


if __name__ == "__main__":
    saved = {}
    for design in (bracket, shaft, knob, housing, elbow):
        for level, fineness in (("coarse", (0.2, 0.6)), ("fine", (0.03, 0.3))):
            name = f"{design.__name__}, {level}"
            saved[name], saved[f"{name}: truth"] = meshed(design(), *fineness)
    np.savez_compressed(Path(__file__).parents[1] / "tests/files/machined.npz", **saved)
