"""Time whole operators, scene update included, in turns with Blender's own. Usage: bench.py [--profile] [WORD ...]"""

import cProfile
import platform
import pstats
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import scratch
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
    target: float | None = None
    fresh: bool = False
    """Whether a run changes what the next would do, so that each needs a new scene."""


def rotate():
    ops.rotate(angle=0.3, **AXIS)


def shear():
    ops.shear(xz=0.1, yx=0.05)


def blender_rotate():
    bpy.ops.transform.rotate(value=0.3, orient_axis="Z", center_override=AXIS["origin"])


def blender_bake():
    """Returns what is timed, once there is something to apply."""
    bpy.context.object.rotation_euler.z, bpy.context.object.scale.x = 0.1, 1.01
    bpy.context.view_layer.update()
    return bpy.ops.object.transform_apply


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


own_meshes = partial(workloads.cubes, shared=False)
families = partial(workloads.cubes, families=True)
WORK = [
    Work("rotate vertices, Edit Mode", 10**6, workloads.edited_grid, rotate, lambda: blender_rotate, 0.4),
    Work("rotate objects", 10**4, workloads.cubes, rotate, lambda: blender_rotate, 1.25),
    Work("shear baked into vertices", 10**6, workloads.grid, shear, blender_bake, 1.5),
    Work("perspective on vertices", 10**6, workloads.grid, perspective, blender_bake, 10),
    Work("pick two clicked vertices", 10**6, two_clicked, ops.pick),
    Work("pick, first in an Edit Mode", 10**6, two_clicked, ops.pick, fresh=True),
    Work("rotate parented objects", 10**4, families, rotate, lambda: blender_rotate),
    Work("shear objects into their meshes", 10**4, own_meshes, shear, fresh=True),
    Work("shear objects onto new helpers", 10**4, workloads.cubes, shear, fresh=True),
    Work("shear parented objects", 10**4, families, shear, fresh=True),
    Work("copy objects", 10**4, lambda count: own_meshes(count // 10), copies, fresh=True),
    Work("copy vertices, Edit Mode", 10**6, lambda count: workloads.edited_grid(count // 10), copies, fresh=True),
]


def timed(call):
    started = time.perf_counter()
    with redirect_stdout(None):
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


def measure(work, size):
    def build():
        bpy.ops.wm.read_homefile(use_empty=True)
        work.build(size)
        bpy.context.view_layer.update()

    ours, blenders = [], []
    for turn in range(3 if work.fresh else 21):
        if work.fresh or not turn:
            build()
        ours.append(timed(work.ours))
        if work.blenders:
            blenders.append(timed(work.blenders()))
    if work.fresh:
        build()
    memory = peak_bytes(work.ours)
    if "--profile" in sys.argv and size == work.size:
        if work.fresh:
            build()
        with cProfile.Profile() as profile:
            timed(work.ours)
        pstats.Stats(profile).strip_dirs().sort_stats("tottime").print_stats(12)
    # A machine's speed drifts, so each run is compared with the one right after it.
    ratios = [mine / theirs for mine, theirs in zip(ours, blenders)]
    return *(statistics.median(each or [0]) for each in (ours, blenders, ratios)), memory


def main():
    scratch.install()
    words = [word for word in sys.argv[1:] if word != "--profile"] or [""]
    print(f"Blender {bpy.app.version_string}, Python {platform.python_version()}, {platform.machine()}\n")
    print(
        "| work | size | ms | Blender ms | ratio | target | Python MB | process MB | time and memory against a tenth |"
    )
    print("|---|--:|--:|--:|--:|---|--:|--:|---|")
    for work in WORK:
        if any(word in work.name for word in words):
            small, *_, small_memory = measure(work, work.size // 10)
            ours, blenders, ratio, memory = measure(work, work.size)
            beside = f"{blenders:.1f} | {ratio:.2f}" if blenders else " | "
            target = f"{work.target}: {'met' if ratio <= work.target else 'MISSED'}" if work.target else ""
            growth = f"{ours / small:.1f}x, {memory[0] / small_memory[0]:.1f}x"
            peaks = f"{memory[0] / 1e6:.1f} | {memory[1] / 1e6:.0f}"
            print(
                f"| {work.name} | {work.size:,} | {ours:.1f} | {beside} | {target} | {peaks} | {growth} |", flush=True
            )


if __name__ == "__main__":
    main()
