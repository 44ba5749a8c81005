"""Time whole operators, scene update included, in turns with Blender's own. Usage: bench.py [--profile] [WORD ...]"""

import cProfile
import importlib.util
import io
import itertools
import math
import os
import platform
import pstats
import shutil
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import mechanisms
import numpy as np
import scratch
import texts
import workloads

bpy = scratch.bpy
ops = bpy.ops.any_axis
AXIS = {"origin": (0.5, -1, 0.25), "direction": (1, 2, -2)}


@dataclass
class Work:
    name: str
    size: int
    build: Callable
    ours: Callable
    blenders: Callable | None = None
    fresh: bool = False
    """Whether a run changes what the next would do, so that each needs a new scene."""
    turns: int = 21
    prepare: Callable | None = None
    """What must be done before Blender's operator has something to do. It is not timed."""


FRESH = {"fresh": True, "turns": 3}


def rotate():
    ops.rotate(angle=0.3, **AXIS)


def shear():
    ops.shear(xz=0.1, yx=0.05)


def blender_rotate():
    bpy.ops.transform.rotate(value=0.3, orient_axis="Z", center_override=AXIS["origin"])


def before_baking():
    bpy.context.object.rotation_euler.z, bpy.context.object.scale.x = 0.1, 1.01
    bpy.context.view_layer.update()


def blender_bake():
    bpy.ops.object.transform_apply()


def perspective():
    ops.apply_matrix(text="1 0 0 0.1\n0 1 0 0\n0 0 1 0\n0.001 0.002 0 1")


def two_clicked(count):
    import bmesh  # It exists only once bpy is imported.

    bm = bmesh.from_edit_mesh(workloads.edited_grid(count).data)
    bpy.ops.mesh.select_all(action="DESELECT")
    bm.verts.ensure_lookup_table()
    for vert in (bm.verts[5], bm.verts[-5]):
        vert.select = True
        bm.select_history.add(vert)


def copies():
    ops.rotate(angle=0.3, copies=10, **AXIS)


def reflect():
    ops.reflect(**AXIS)


def stretch():
    ops.scale(factors=(1, 1.01, 1), **AXIS)


def blender_mirror():
    bpy.ops.transform.mirror(constraint_axis=(True, False, False), center_override=AXIS["origin"])


def blender_mirror_and_flip():
    blender_mirror()
    bpy.ops.mesh.flip_normals()


def blender_resize():
    bpy.ops.transform.resize(value=(1, 1.01, 1), center_override=AXIS["origin"])


def blender_spin():
    bpy.ops.mesh.spin(steps=10, dupli=True, angle=3, center=AXIS["origin"], axis=(1 / 3, 2 / 3, -2 / 3))


def as_many_as_the_copies():
    bpy.ops.wm.read_homefile(use_empty=True)
    workloads.cubes(10**4, shared=False)


def blender_copies():
    bpy.ops.object.duplicate()
    blender_rotate()


def live_mirror():
    ops.make_mirror(**AXIS)


def edit_of(name):
    return lambda: bpy.data.objects[name].data.update()


def hinge():
    ops.hinge(**AXIS)


def turn_whole():
    ops.rotate(angle=0.3, animation="WHOLE", **AXIS)


def slide():
    ops.touch(direction=(1, 0, 0))


def swing():
    ops.touch(motion="TURN", origin=(1, 3, 0), direction=(0, 0, 1))


def nod():
    ops.touch(motion="TURN", direction=(1, 0, 0))


def drop():
    ops.touch(direction=(0, 0, -1), floor=True, individual=True)


def find_interference():
    ops.find_interference()


def replicate():
    ops.replicate()


def arrange():
    ops.arrange(mode="GAPS", **AXIS)


def mirror_action():
    ops.mirror_action()


def three_mates():
    core = sys.modules[f"{scratch.MODULE}.core"]
    pose = core.rotation((1, 2, 3), (2, -1, 1), 2)
    core.fit_mates(
        [core.Mate(core.Plane(pose.apply(1 - n), pose.linear @ -n), core.Plane(0 * n, n)) for n in np.eye(3)]
    )


own_meshes = partial(workloads.cubes, shared=False)
families = partial(workloads.cubes, families=True)
row, patch = (partial(workloads.partly_selected, patch=each) for each in (False, True))
smooth, creased = (partial(workloads.with_custom_normals, creased=each) for each in (False, True))
grid, edited = workloads.grid, workloads.edited_grid
WORK = [
    Work("Edit Mode: rotate a row of 100 vertices", 250_000, row, rotate, blender_rotate),
    Work("Edit Mode: reflect that row", 250_000, row, reflect, blender_mirror),
    Work("Edit Mode: reflect a patch of 100, against Mirror alone", 250_000, patch, reflect, blender_mirror),
    Work("Edit Mode: reflect that patch, against Mirror and Flip", 250_000, patch, reflect, blender_mirror_and_flip),
    Work("Edit Mode: reflect all, against Mirror and Flip", 250_000, edited, reflect, blender_mirror_and_flip),
    Work("Edit Mode: rotate with 11 shape keys", 250_000, workloads.with_shape_keys, rotate, blender_rotate),
    Work("Edit Mode: rotate four meshes", 250_000, workloads.four_grids, rotate, blender_rotate),
    Work("Edit Mode: rotate a small mesh", 17_000, edited, rotate, blender_rotate),
    Work("Edit Mode: stretch with custom normals", 250_000, smooth, stretch, blender_resize, turns=5),
    Work("Edit Mode: stretch with custom normals and hard edges", 250_000, creased, stretch, blender_resize, turns=5),
    Work("Edit Mode: rotate a large mesh", 10**6, edited, rotate, blender_rotate),
    Work(
        "Edit Mode: ten copies, against Spin",
        10**6,
        lambda count: edited(count // 10),
        copies,
        blender_spin,
        **FRESH,
    ),
    Work("rotate objects", 10**4, workloads.cubes, rotate, blender_rotate),
    Work("rotate one object among many", 20_000, workloads.one_among, rotate, blender_rotate),
    Work("rotate parented objects", 10**4, families, rotate, blender_rotate),
    Work("shear baked into vertices", 10**6, grid, shear, blender_bake, prepare=before_baking),
    Work("perspective on vertices", 10**6, grid, perspective, blender_bake, prepare=before_baking),
    Work("rotate a rigged, subdivided character", 100_000, workloads.character, rotate, blender_rotate),
    Work("pick two clicked vertices", 10**6, two_clicked, ops.pick),
    Work("pick, first in an Edit Mode", 10**6, two_clicked, ops.pick, **FRESH),
    Work("pick the mirror plane", 10**6, grid, partial(ops.pick, fit="SYMMETRY"), turns=3),
    Work("shear objects into their meshes", 10**4, own_meshes, shear, **FRESH),
    Work("shear objects onto a new helper", 10**4, workloads.cubes, shear, **FRESH),
    Work("shear parented objects", 10**4, families, shear, **FRESH),
    Work(
        "copy objects, against Duplicate",
        10**4,
        lambda count: own_meshes(count // 10),
        copies,
        blender_copies,
        prepare=as_many_as_the_copies,
        **FRESH,
    ),
    Work("100 live copies, against Array", 8000, workloads.live_beside_array, edit_of("Live"), edit_of("Array")),
    Work("production: rotate a scatter", 50_000, workloads.scattered, rotate, blender_rotate),
    Work(
        "production: rotate a displaced cube beside a scatter",
        50_000,
        workloads.displaced_beside,
        rotate,
        blender_rotate,
    ),
    Work(
        "production: Live Mirror beside a scatter",
        46_000,
        workloads.displaced_beside,
        live_mirror,
        blender_rotate,
        **FRESH,
    ),
    Work("production: Hinge beside a scatter", 46_000, workloads.displaced_beside, hinge, blender_rotate, **FRESH),
    Work("production: Hinge on a scatter", 46_000, workloads.scattered, hinge, blender_rotate, **FRESH),
    Work("production: Live Mirror on a scatter", 46_000, workloads.scattered, live_mirror, blender_rotate, **FRESH),
    Work("animation: turn the root of 65 bones, frames", 10_000, workloads.long_take, turn_whole, **FRESH),
    Work("animation: turn keyed objects", 1000, workloads.keyed_cubes, turn_whole, **FRESH),
    Work("animation: bake 65 bones and 20 clips, skin", 50_000, workloads.game_character, ops.bake_transform, **FRESH),
    Work("copy a bolt to 200 like holes, triangles", 50_000, workloads.perforated, replicate, **FRESH),
    Work("copy a bolt to a few like holes", 20, workloads.drilled, replicate, **FRESH),
    Work("copy a bolt to 30 times the holes", 600, workloads.drilled, replicate, **FRESH),
    Work("arrange parts", 1000, own_meshes, arrange, **FRESH),
    Work("mirror an action of 65 bones, frames", 1000, workloads.long_take, mirror_action, **FRESH),
    Work("contact: slide two parts, triangles of each", 10_000, workloads.two_balls, slide, **FRESH),
    Work("contact: turn two parts", 10_000, workloads.two_balls, swing, **FRESH),
    Work("contact: slide two larger parts", 30_000, workloads.two_balls, slide, **FRESH),
    Work("contact: slide two heavy parts", 300_000, workloads.two_balls, slide, **FRESH),
    Work("contact: turn two heavy parts", 300_000, workloads.two_balls, swing, **FRESH),
    Work("contact: drop among objects", 10**4, workloads.part_above(own_meshes), drop, **FRESH),
    Work("contact: drop among instances", 10**5, workloads.part_above(workloads.scattered), drop, **FRESH),
    Work("contact: turn a ball in its socket, triangles", 5000, workloads.ball_joint, nod, **FRESH),
    Work("contact: drop a few parts", 100, workloads.apart, drop, **FRESH),
    Work("contact: drop 30 times the parts", 3000, workloads.apart, drop, **FRESH),
    Work("interference: an arm of tight fits, triangles", 300_000, workloads.fitted_arm, find_interference, turns=3),
    Work("interference: parts that stand apart", 1000, workloads.apart, find_interference, turns=3),
    Work("mates: three faces", 3, lambda _: None, three_mates),
    Work("surfaces: refine", 50_000, workloads.scans, ops.align_surfaces, **FRESH),
    Work("surfaces: refine large scans", 10**6, workloads.scans, ops.align_surfaces, **FRESH),
    Work(
        "surfaces: search",
        50_000,
        partial(workloads.scans, far=True),
        partial(ops.align_surfaces, search=True),
        **FRESH,
    ),
]


def reading(name, make):
    """It needs no scene, so the text is all that is built."""
    made = []

    def read():
        with suppress(ValueError):
            sys.modules[f"{scratch.MODULE}.core"].read_matrix(made[-1])

    return Work(f"read {name}", 16_000_000, lambda size: made.append(make(size)), read, turns=3)


arm = mechanisms.Arm()
WORK += [
    Work("reach: solve six joints for a point", 6, arm.build, arm.solve_point, turns=101),
    Work("reach: solve six joints for a rim", 6, arm.build, arm.solve_rim, turns=101),
    Work("reach: scene.mate through six joints, posed and checked", 6, arm.build, arm.mate, turns=101),
    Work("linkage: close a four-bar that binds", 4, mechanisms.four_bar, mechanisms.close_loop, **FRESH),
]
WORK += itertools.starmap(reading, texts.LARGE.items())


def timed(call):
    started = time.perf_counter()
    with redirect_stdout(io.StringIO()):
        call()
    bpy.context.view_layer.update()
    return 1000 * (time.perf_counter() - started)


def resident(field):
    with suppress(OSError):
        return (
            next(int(line.split()[1]) for line in Path("/proc/self/status").read_text().splitlines() if field in line)
            * 1024
        )
    return 0


def peak_bytes(call):
    """The peak of Python's and numpy's allocations; and on Linux how far the process grew, Blender's share included."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    tracemalloc.start()
    timed(call)
    traced, overhead = tracemalloc.get_traced_memory()[1], tracemalloc.get_tracemalloc_memory()
    tracemalloc.stop()
    return traced, max(resident("VmHWM") - before - overhead, 0)


def measure(work):
    def build():
        bpy.ops.wm.read_homefile(use_empty=True)
        work.build(work.size)
        bpy.context.view_layer.update()

    def ready():
        if work.fresh:
            build()

    build()
    ours, blenders = [], []
    for _ in range(work.turns):
        ours.append(timed(work.ours))
        ready()
        if work.blenders:
            if work.prepare:
                work.prepare()
            blenders.append(timed(work.blenders))
            ready()
    memory = peak_bytes(work.ours)
    if "--profile" in sys.argv:
        ready()
        with cProfile.Profile() as profile:
            timed(work.ours)
        pstats.Stats(profile).strip_dirs().sort_stats("cumtime").print_stats(25)
    return ours, blenders, memory


def main():
    scratch.install()
    words = [word for word in sys.argv[1:] if word != "--profile"] or [""]
    print(f"Blender {bpy.app.version_string}, Python {platform.python_version()}, {platform.machine()}\n")
    print("| work | size | ms | Blender ms | ratio | Python MB | process MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for work in WORK:
        if any(word in work.name for word in words):
            ours, blenders, memory = measure(work)
            beside = " | "
            if blenders:  # A machine's speed drifts, so each run is compared with the one right after it.
                pairs = list(zip(ours, blenders))
                beside = f"{statistics.median(blenders):.1f} | {statistics.median(a / b for a, b in pairs):.2f}"
            peaks = f"{memory[0] / 1e6:.1f} | {memory[1] / 1e6:.0f}"
            print(
                f"| {work.name} | {work.size:,} | {statistics.median(ours):.1f} | {beside} | {peaks} |",
                flush=True,
            )
    if any(word in "surfaces" for word in words):
        print(accuracy_of_surfaces())
        if importlib.util.find_spec("open3d"):
            print(open3d_refining())


def open3d_refining():
    """Its point-to-plane ICP on the pairs of "surfaces: refine", with the target's normals and no robust weights."""
    import open3d

    registration, times = open3d.pipelines.registration, []
    for count in (50_000, 10**6):
        bpy.ops.wm.read_homefile(use_empty=True)
        clouds = []
        for obj in workloads.scans(count):
            bpy.context.view_layer.update()
            points = [obj.matrix_world @ vert.co for vert in obj.data.vertices]
            clouds.append(open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points)))
        started = time.perf_counter()
        clouds[1].estimate_normals()
        registration.registration_icp(
            *clouds, 0.05, estimation_method=registration.TransformationEstimationPointToPlane()
        )
        times.append(f"{1000 * (time.perf_counter() - started):.0f} ms for {count:,} points")
    return f"Open3D {open3d.__version__}, refining: {', '.join(times)}"


def accuracy_of_surfaces():
    from mathutils import Vector  # It exists only once bpy is imported.

    angles, gaps = [], []
    for count, far in itertools.product((10_000, 50_000, 200_000), (False, True)):
        bpy.ops.wm.read_homefile(use_empty=True)
        part, _ = workloads.scans(count, far=far)
        timed(partial(ops.align_surfaces, search=far))
        corners = [Vector(each) for each in part.bound_box]
        angles.append(math.degrees(2 * math.asin(Vector(part.matrix_world.to_quaternion()[1:]).length)))
        gaps.append(max((part.matrix_world @ each - each).length for each in corners) / part.dimensions.length)
    return f"\nSurfaces, worst of six fits: {max(angles):.3f}°, and {max(gaps):.3%} of the diagonal"


if __name__ == "__main__":
    main()
    shutil.rmtree(scratch.PROFILE, ignore_errors=True)
    sys.stdout.flush()
    os._exit(0)  # The wheel can hang as it shuts down.
