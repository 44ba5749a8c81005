"""Time the Python of a redraw, and of a hover while picking, on heavy scenes in the real window."""

import statistics
import time
from collections import defaultdict
from functools import partial
from types import SimpleNamespace

import bpy
import driver as ui
import numpy as np
import workloads
from mathutils import Matrix

spent = defaultdict(float)


def clocked(function, account):
    def run(*arguments, **options):
        started = time.perf_counter()
        try:
            return function(*arguments, **options)
        finally:
            spent[account] += 1000 * (time.perf_counter() - started)

    # Blender counts the arguments of a method that it calls.
    methods = {2: lambda self, context: run(self, context), 3: lambda self, context, event: run(self, context, event)}
    return methods[function.__code__.co_argcount] if getattr(function, "__name__", "") in ("draw", "handle") else run


class TimedBatch:
    """Without a graphics card, a draw call does the card's work too. That is not Python's time."""

    def __init__(self, batch):
        self.draw = clocked(partial(batch.draw), "graphics")


def instrument():
    overlay, pen, clicks = map(ui.module, ("ui.viewport.overlay", "ui.viewport.pen", "operators.gestures.clicks"))
    for panel in (getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("ANY_AXIS_PT_")):
        panel.draw = clocked(panel.draw, "panels")
    for name in ("_draw_view", "_draw_caption", "_watch_tab"):
        setattr(overlay, name, clocked(getattr(overlay, name), "overlay"))
    make_batch = pen.batch_for_shader
    pen.batch_for_shader = lambda *arguments: TimedBatch(make_batch(*arguments))
    clicks.Clicks.handle = clocked(clicks.Clicks.handle, "hover")
    runner, ghost = ui.module("operators.gestures.runner").Runner, ui.module("ui.viewport.ghost")
    runner.begin = clocked(runner.begin, "start")
    ghost._lines = clocked(ghost._lines, "outline")


def samples(action, turns):
    found = []
    for turn in range(turns):
        spent.clear()
        yield from action(turn)
        found.append(dict(spent))
    return found


def redrawn_until(account):
    deadline = time.monotonic() + 60
    while account not in spent:
        assert time.monotonic() < deadline, f"nothing was timed as {account}"
        ui.area().tag_redraw()
        yield


def redraw(turn):
    ui.settings().rotate.angle = 0.5 + turn / 10
    yield from redrawn_until("overlay")


def hover(turn):
    yield from ui.move(ui.on_screen((0, 0, 0)) + np.array([9 * turn - 70, 5 * turn - 40]), steps=1)


def benchmark():
    instrument()
    print("| scene | panels | overlay | hover | slowest hover | ghost, once | start of a pick | first hover |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, build, count, opened in (
        ("1,000,000 vertices", workloads.grid, 10**6, ()),
        ("1,000,000 vertices, Edit Mode", workloads.edited_grid, 10**6, ()),
        ("10,000 objects", workloads.cubes, 10**4, ()),
        ("10 objects, Steps open", workloads.cubes, 10, ("steps",)),
    ):
        yield from ui.start(*opened)
        ui.look((0, 0, 0), 8, (40, 0, 20))
        with ui.inside():
            build(count)
        spent.clear()
        ui.settings().reference.source = "CURSOR"
        yield from redrawn_until("outline")
        once = spent["outline"]
        draws = yield from samples(redraw, 11)
        yield from ui.shot(f"bench-{build.__name__}-{count}")
        with ui.inside():
            bpy.ops.any_axis.click_pick("INVOKE_DEFAULT")
        start = spent["start"]
        first, *hovers = [each["hover"] for each in (yield from samples(hover, 12))]
        yield from ui.press("ESC")
        panels = statistics.median(each["panels"] for each in draws)
        overlay = statistics.median(each["overlay"] - each["graphics"] for each in draws)
        print_row(name, panels, overlay, statistics.median(hovers), max(hovers), once, start, first)


def hovers():
    """Sweep twice over each scene, through the tool's own code, with nothing drawn in between."""
    pointer, kinds = ui.module("operators.gestures.pointer"), ui.module("core.recognition.feature").ALL_KINDS
    print("| scene | first hover | first sweep, median | slowest | second sweep, median | slowest | a click |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, build, count in (
        ("a flat grid of 1,000,000 vertices", workloads.grid, 10**6),
        ("a scan of 1,000,000 vertices", workloads.scanned_ground, 10**6),
        ("100 machined parts", workloads.machined, 100),
        ("100,000 instances", workloads.scattered, 10**5),
        ("1,000,000 instances", workloads.scattered, 10**6),
    ):
        yield from ui.start()
        ui.look((0, 0, 0), 2.5, (40, 0, 20))
        with ui.inside():
            obj, reader = build(count), pointer.Pointer()
            ui.window().view_layer.update()
            events = [mouse_at(23 * turn - 300, 7 * turn - 100) for turn in range(26)]
            first, *sweeps = (timed(reader.at, bpy.context, event, kinds) for event in [*events, *events[1:]])
            click = timed(reader.at, bpy.context, events[5], kinds, is_click=True)
            bpy.data.objects.remove(obj)  # Without a graphics card, drawing a crowd takes minutes.
        of_sweeps = (summary(part) for part in (sweeps[:25], sweeps[25:]) for summary in (statistics.median, max))
        print_row(name, first, *of_sweeps, click)


def first_hovers():
    """In turns with Blender's first ray_cast. Each starts without what the other has left."""
    pointer, kinds = ui.module("operators.gestures.pointer"), ui.module("core.recognition.feature").ALL_KINDS
    print("| 1,000,000 vertices | first hover | ray_cast | ratio | worst ratio |")
    print("|---|--:|--:|--:|--:|")
    for name, build in (("a flat grid", workloads.grid), ("a scan", workloads.scanned_ground)):
        yield from ui.start()
        ui.look((0, 0, 0), 2.5, (40, 0, 20))
        with ui.inside():
            obj, ours, own = build(10**6), [], []
            for _ in range(7):
                renew(obj)
                ours.append(timed(pointer.Pointer().at, bpy.context, mouse_at(-300, -100), kinds))
                renew(obj)
                own.append(timed(obj.ray_cast, (0, 0, 1), (0, 0, -1)))
            bpy.data.objects.remove(obj)
        ratios = np.divide(ours, own)
        print_row(name, np.median(ours), np.median(own), np.median(ratios), ratios.max())


def mouse_at(right, up):
    """An event so many pixels from the world's origin."""
    x, y = ui.on_screen((0, 0, 0))
    return SimpleNamespace(mouse_x=int(x + right), mouse_y=int(y + up))


def print_row(name, *figures):
    print(f"| {name} | {' | '.join(f'{each:.1f}' for each in figures)} |")


def renew(obj):
    """Have Blender drop the triangles and the tree that it keeps for a mesh."""
    obj.data.transform(Matrix.Identity(4))
    obj.data.update()
    ui.window().view_layer.update()


def timed(function, *arguments, **options):
    started = time.perf_counter()
    function(*arguments, **options)
    return 1000 * (time.perf_counter() - started)


ui.run([benchmark, hovers, first_hovers])
