"""Ordinary parts, machined and modeled, with the true surface of each triangle; and the score of a click on one."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import bpy
import numpy as np
from meshes import topology_of
from oracles import gap_between_lines, rotation
from scenes import add, added, configured, mesh_of, select

FREE, PLANE, AXIS, BALL, SKIPPED = range(5)
X, Y, Z = np.eye(3)
ORIGIN = np.zeros(3)
MACHINED = np.load(Path(__file__).parent / "files/machined.npz")
primitives = bpy.ops.mesh


@dataclass(frozen=True)
class Part:
    corners: np.ndarray
    truths: np.ndarray
    """For each triangle: the kind of its surface, a point of the plane or the axis, and the direction."""

    def mesh(self):
        points, triangles = np.unique(np.float32(self.corners).reshape(-1, 3), axis=0, return_inverse=True)
        return topology_of(points, triangles.reshape(-1, 3))

    def clicks(self, count, seed=0):
        """So many triangles of each kind of surface. A face gets more as it is larger, but by less than its area."""
        random, areas = np.random.default_rng(seed), np.linalg.norm(doubled_normals(self.corners), axis=1)
        faces = np.unique(self.truths.round(3), axis=0, return_inverse=True)[1].ravel()
        weights = areas / np.sqrt(np.bincount(faces, areas)[faces] + 1e-30)
        kinds = [np.flatnonzero(self.truths[:, 0] == kind) for kind in (FREE, PLANE, AXIS, AXIS, BALL)]
        return [
            int(each)
            for own in kinds
            if len(own)
            for each in random.choice(own, count, p=weights[own] / weights[own].sum())
        ]

    def score(self, triangle, feature):
        """Right is within 0.25° and a thousandth of the part's size. All else is wrong, unless it is doubted."""
        if feature.doubt:
            return "doubted"
        kind, origin, direction = self.truths[triangle, 0], *np.float64(self.truths[triangle, 1:]).reshape(2, 3)
        gap, found = feature.origin - origin, {"FLAT": PLANE, "SPHERE": BALL}.get(feature.kind, AXIS)
        offset = np.linalg.norm({PLANE: gap @ direction, BALL: gap}.get(kind, np.cross(gap, direction)))
        is_parallel = kind == BALL or gap_between_lines(feature.direction, direction) < 0.25
        return (
            "right"
            if found == kind and is_parallel and offset < 1e-3 * np.ptp(self.corners, axis=(0, 1)).max()
            else "wrong"
        )


def doubled_normals(corners):
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def labeled(obj, truth_at, digits=None, **modifiers):
    """An object after some modifiers, askew. `truth_at` gets the corners and the normal of a triangle."""
    for kind, values in modifiers.items():
        configured(obj.modifiers.new(kind, kind), **values)
    select(obj)
    bpy.ops.object.convert(target="MESH")
    points = np.array([vertex.co for vertex in obj.data.vertices])
    corners = points[np.array([each.vertices for each in obj.data.loop_triangles])]
    normals = doubled_normals(corners)
    truths = [truth_at(own, normal / np.linalg.norm(normal)) for own, normal in zip(corners, normals)]
    kinds, origins, directions = map(np.array, zip(*truths))
    turn, shift = rotation(ORIGIN, (1, 2, 3), 0.9)[:3, :3].T, (1, -2, 0.5)
    corners = corners @ turn + shift
    return Part(
        corners if digits is None else corners.round(digits), np.c_[kinds, origins @ turn + shift, directions @ turn]
    )


def planar(corners, normal):
    return PLANE, corners[0], normal


def free_form(_corners, _normal):
    return FREE, ORIGIN, Z


def ball(_corners, _normal):
    return BALL, ORIGIN, Z


def lathed(corners, _normal):
    return PLANE if np.ptp(corners[:, 2]) < 1e-6 else AXIS, corners[0] * Z, Z


def turned(profile, sides, oval=1):
    turns, count = np.arange(sides) * 2 * np.pi / sides, len(profile)
    points = [(oval * radius * np.cos(turn), radius * np.sin(turn), z) for turn in turns for radius, z in profile]
    quads = np.array([(at, at + count, at + count + 1, at + 1) for at in range(len(points)) if (at + 1) % count])
    return add("Turned", mesh_of(points, faces=(quads % len(points)).tolist()))


def primitive(name, truth_at, digits=None, modifiers=(), **options):
    return labeled(added(getattr(primitives, f"primitive_{name}_add"), **options), truth_at, digits, **dict(modifiers))


def beveled_cube(segments):
    def truth_at(corners, normal):
        middle = corners.mean(axis=0)
        core, is_beyond = np.clip(middle, -0.7, 0.7), np.abs(middle) > 0.7
        if is_beyond.sum() == 1 or segments == 1:
            return planar(corners, normal)
        return (BALL, core, Z) if is_beyond.all() else (AXIS, core, np.float64(~is_beyond))

    return primitive("cube", truth_at, modifiers={"BEVEL": {"width": 0.3, "segments": segments}})


def plate_with_a_hole(**modifiers):
    def truth_at(corners, normal):
        is_round = np.linalg.norm(corners[:, :2] - (0.7, -0.4), axis=1).max() < 0.7 and abs(normal[2]) < 0.9999
        return (
            (AXIS, (0.7, -0.4, 0), Z)
            if is_round
            else planar(corners, normal)
            if np.abs(normal).max() > 0.9999
            else (SKIPPED, ORIGIN, Z)
        )

    drill = added(primitives.primitive_cylinder_add, vertices=28, radius=0.5, location=(0.7, -0.4, 0))
    plate = added(primitives.primitive_cube_add, scale=(3, 2, 0.4))
    return labeled(plate, truth_at, BOOLEAN={"object": drill}, **modifiers)


def drilled_shaft():
    def truth_at(corners, normal):
        is_bore = np.abs(np.hypot(corners[:, 0], corners[:, 2]) - 0.4).max() < 0.01 and abs(normal[1]) < 1e-3
        return (AXIS, ORIGIN, Y) if is_bore else lathed(corners, normal)

    drill = added(primitives.primitive_cylinder_add, vertices=20, radius=0.4, depth=4, rotation=(np.pi / 2, 0, 0))
    return primitive("cylinder", truth_at, modifiers={"BOOLEAN": {"object": drill}})


def subdivided_box():
    def truth_at(corners, normal):
        """Its sides are flat in the middle, and all but flat round that."""
        return (
            planar(corners, normal)
            if np.abs(normal).max() > 1 - 1e-10
            else (SKIPPED if np.abs(normal).max() > 1 - 1e-5 or np.abs(normal).min() < 0.01 else FREE, ORIGIN, Z)
        )

    return primitive("cube", truth_at, modifiers={"BEVEL": {"width": 0.2, "segments": 3}, "SUBSURF": {"levels": 2}})


def monkey():
    def truth_at(corners, _normal):
        """Its eyes are round enough to have an axis."""
        return SKIPPED if np.linalg.norm(np.abs(corners[0]) - (0.35, 0.75, 0.24)) < 0.25 else FREE, ORIGIN, Z

    return primitive("monkey", truth_at, modifiers=SMOOTH)


def beveled_pyramid(radius, width):
    def truth_at(corners, normal):
        is_a_side = np.linalg.norm(doubled_normals(corners[None])) > 0.8 * radius
        return planar(corners, normal) if is_a_side else (SKIPPED, ORIGIN, Z)

    return primitive("cone", truth_at, modifiers={"BEVEL": {"width": width, "segments": 3}}, vertices=4, radius1=radius)


def gear():
    teeth = np.arange(48) * 2 * np.pi / 48
    outline = np.c_[np.cos(teeth), np.sin(teeth), 0 * teeth] * np.tile((1, 1.25, 1.25, 1), 12)[:, None]
    return labeled(add("Gear", mesh_of(outline, faces=[range(48)])), planar, SOLIDIFY={"thickness": 0.3})


def bent_pipe():
    def truth_at(corners, _normal):
        return (AXIS, 2 * X, Y) if corners[:, 1].mean() < 0 else (AXIS, ORIGIN, Z)

    stations = [(0.0, -2.0), *((turn, 0.0) for turn in np.linspace(0, np.pi / 2, 9))]
    circle = [(2 + 0.4 * np.cos(turn), 0.4 * np.sin(turn)) for turn in np.arange(16) * np.pi / 8]
    points = [(radius * np.cos(turn), radius * np.sin(turn) + y, z) for turn, y in stations for radius, z in circle]
    quads = [(at, at + 16, (beside := at - at % 16 + (at + 1) % 16) + 16, beside) for at in range(9 * 16)]
    return labeled(add("Pipe", mesh_of(points, faces=quads)), truth_at)


def scanned_pipe():
    obj, random = turned([(1, z) for z in np.linspace(-1, 1, 25)], 80), np.random.default_rng(0)
    for vertex in obj.data.vertices:
        vertex.co = vertex.co[:] + random.normal(0, 0.002, 3)
    return labeled(obj, lathed)


VASE = ((0.5, 0), (1.2, 0.7), (0.9, 1.5), (0.4, 2.2), (0.8, 3))
PAWN = [
    (1, 0),
    (1, 0.2),
    *((0.45 + 0.4 * np.exp(-2 * z) + 0.1 * np.cos(4 * z), 0.3 + z) for z in np.linspace(0, 2, 14)),
]
SMOOTH = {"SUBSURF": {"levels": 2}}
PARTS = {
    **{name: partial(Part, MACHINED[name], MACHINED[f"{name}: truth"]) for name in MACHINED if ":" not in name},
    "cylinder": partial(primitive, "cylinder", lathed),
    "cylinder of twelve sides": partial(primitive, "cylinder", lathed, vertices=12),
    "cylinder with four decimals": partial(primitive, "cylinder", lathed, 4),
    "cylinder with beveled rims": partial(
        primitive, "cylinder", lathed, None, {"BEVEL": {"width": 0.2, "segments": 4}}
    ),
    "hexagonal bar": partial(primitive, "cylinder", planar, vertices=6),
    "cone": partial(primitive, "cone", lathed),
    "UV sphere": partial(primitive, "uv_sphere", ball),
    "UV sphere with four decimals": partial(primitive, "uv_sphere", ball, 4),
    "icosphere": partial(primitive, "ico_sphere", ball),
    "torus": partial(primitive, "torus", lambda *_: (AXIS, ORIGIN, Z)),
    "chamfered cube": partial(beveled_cube, 1),
    "rounded cube": partial(beveled_cube, 5),
    "plate with a hole": plate_with_a_hole,
    "plate with a beveled hole": partial(plate_with_a_hole, BEVEL={"width": 0.08, "segments": 3}),
    "drilled shaft": drilled_shaft,
    "subdivided box": subdivided_box,
    "beveled pyramid": partial(beveled_pyramid, 1, 0.08),
    "beveled spike": partial(beveled_pyramid, 0.2, 0.01),
    "gear": gear,
    "bent pipe": bent_pipe,
    "scanned pipe": scanned_pipe,
    "pawn": lambda: labeled(turned(PAWN, 24), lathed),
    "subdivided vase": lambda: labeled(turned(VASE, 8), lathed, **SMOOTH),
    "finely subdivided vase": lambda: labeled(turned(VASE, 12), lathed, SUBSURF={"levels": 4}),
    "subdivided oval vase": lambda: labeled(turned(VASE, 8, 1.4), free_form, **SMOOTH),
    "oval tube with loop cuts": lambda: labeled(turned([(1, z) for z in range(7)], 22, 1.6), free_form),
    "subdivided monkey": monkey,
}
