"""Use Blender's window as a person would. Cases are generators: each `yield` lets Blender handle events and draw."""

import faulthandler
import importlib
import math
import shutil
import subprocess
import sys
import time
import traceback
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Euler

MODULE = "bl_ext.user_default.any_axis"
SHOTS = Path(__file__).resolve().parents[2] / "build" / "window"
_KEYS = dict(zip("0123456789", "ZERO ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE".split()))  # noqa: SIM905
_KEYS |= {" ": "SPACE", ".": "PERIOD", "-": "MINUS", "=": "EQUAL", "/": "SLASH", "*": "NUMPAD_ASTERIX"}
mouse = [800, 500]


def module(name):
    return importlib.import_module(f"{MODULE}.{name}")


def window():
    return bpy.context.window_manager.windows[0]


def settings():
    return window().scene.any_axis


def gesture():
    """The pick or the drag that is under way."""
    return module("operators.marks").gesture.value


def hover():
    """What the tool has lit."""
    hovering = module("operators.marks").hovering.value
    return hovering and hovering.hover


def area():
    return next(each for each in window().screen.areas if each.type == "VIEW_3D")


def region(kind="WINDOW"):
    return next(each for each in area().regions if each.type == kind)


def inside(kind="WINDOW"):
    return bpy.context.temp_override(window=window(), area=area(), region=region(kind))


def call(operator, **properties):
    with inside():
        return operator("EXEC_DEFAULT", True, **properties)


def wait(turns=3):
    for _ in range(turns):
        yield


def pause(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield


def event(kind, value, **extra):
    window().event_simulate(kind, value, x=mouse[0], y=mouse[1], **extra)


def move(place, steps=3, **held):
    start = np.array(mouse)
    for step in range(1, steps + 1):
        mouse[:] = np.rint(start + (np.array(place) - start) * step / steps).astype(int).tolist()
        event("MOUSEMOVE", "NOTHING", **held)
        yield
    yield


def press(key, **held):
    for value in ("PRESS", "RELEASE"):
        event(key, value, **held)
        yield
    if held:  # Or the mouse moves that Blender adds by itself would still have the modifier.
        event(f"LEFT_{next(iter(held)).upper()}", "RELEASE")
    yield from wait()


def click(place):
    yield from move(place)
    yield from press("LEFTMOUSE")


def write(text):
    for character in text:
        event(_KEYS.get(character, character.upper()), "PRESS", unicode=character)
        event(_KEYS.get(character, character.upper()), "RELEASE")
        yield
    yield from wait()


def drag(*places, button="LEFTMOUSE", **held):
    yield from move(places[0])
    event(button, "PRESS", **held)
    for place in places[1:]:
        yield from move(place, steps=5, **held)
    event(button, "RELEASE")
    yield from wait()


def on_screen(point):
    view = region()
    return np.array(location_3d_to_region_2d(view, view.data, tuple(point))) + np.array([view.x, view.y])


def free_spot():
    view = region()
    return view.x + view.width // 3, view.y + view.height - 150


def search(words):
    """F3."""
    yield from press("F3")
    yield from write(words)
    yield from press("RET")


def under_mouse(kind):
    """The Python command of the button under the mouse, or the name of its property."""
    with inside(kind):
        if bpy.ops.ui.copy_python_command_button.poll():
            bpy.ops.ui.copy_python_command_button()
            return bpy.context.window_manager.clipboard
        found = bpy.context.property
        return f"{found[1].rpartition('.')[2]}[{found[2]}]".replace("[-1]", "") if found else ""


def find(*words, across=0.65, kind="UI"):
    """Move down a region, at some share of its width, to the button whose command or path has these words."""
    area().tag_redraw()
    yield from wait()
    seen, bar = set(), region(kind)
    for y in range(bar.y + bar.height - 20, bar.y, -14):
        yield from move((bar.x + bar.width * across, y), steps=1)
        seen.add(text := under_mouse(kind))
        if all(word in text for word in words):
            return
    raise AssertionError(f"No button with {words} among {seen}")


def scroll(notches=20):
    """Scroll the sidebar down."""
    bar = region("UI")
    yield from move((bar.x + 10, bar.y + bar.height - 100))
    for _ in range(notches):
        event("WHEELDOWNMOUSE", "PRESS")
        yield


def push(*words, **where):
    yield from find(*words, **where)
    yield from press("LEFTMOUSE")


def fill(path, text, **where):
    """Type into a field."""
    yield from find(path, **where)
    yield from press("LEFTMOUSE", ctrl=True)
    yield from write(text)
    yield from press("RET")


def adjust(text, field=1):
    """Type into a field of Adjust Last Operation, by its place. From 5.0 on, Blender does not tell its property."""
    corner = region("HUD")
    if corner.height < 60:
        yield from click((corner.x + 60, corner.y + corner.height // 2))
        yield from pause(0.5)
    for y in range(corner.y + corner.height - 20, corner.y, -7):
        yield from move((corner.x + corner.width * 0.65, y), steps=1)
        with inside("HUD"):
            if bpy.ops.ui.reset_default_button.poll():
                break
    yield from move((corner.x + corner.width * 0.65, y - 25 * (field - 1)), steps=1)
    yield from press("LEFTMOUSE", ctrl=True)
    yield from write(text)
    yield from press("RET")


def look(center, distance, angles=(68, 0, 35)):
    view = area().spaces.active.region_3d
    view.view_location, view.view_distance = center, distance
    view.view_rotation = Euler(map(math.radians, angles)).to_quaternion()
    view.update()


def shot(name, redraw=True):
    """Save the screen, and return its pixels, bottom row first."""
    if redraw:
        area().tag_redraw()
    yield from wait()
    while bpy.app.timers.is_registered(module("ui.viewport.ghost")._redraw):  # A ghost that was slow to make rests.
        yield from wait()
    SHOTS.mkdir(parents=True, exist_ok=True)
    path = SHOTS / f"{name}.png"
    if shutil.which("import"):  # Blender's own screenshot is black on a virtual screen.
        subprocess.run(["import", "-silent", "-window", "root", path], check=True)
    else:
        with inside():
            bpy.ops.screen.screenshot(filepath=str(path))
    image = bpy.data.images.load(str(path))
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(image.size[1], image.size[0], 4)[..., :3]
    bpy.data.images.remove(image)
    return pixels


def start(*opened, empty=True):
    """An empty file, or the default scene, with the tab open, and in it the panels with these names."""
    bpy.ops.preferences.addon_enable(module=MODULE)
    with bpy.context.temp_override(window=window()):
        bpy.ops.wm.read_homefile(use_empty=empty)
    panels = [getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("ANY_AXIS_PT_")]
    module("ui").unregister()
    for panel in panels:
        if issubclass(panel, module("ui.panels.widgets").Closed):
            panel.bl_options = set() if panel.__name__.removeprefix("ANY_AXIS_PT_") in opened else {"DEFAULT_CLOSED"}
    module("ui").register()
    yield from wait()
    area().spaces.active.show_region_ui = True
    yield from open_tab("Any Axis")
    yield from move(free_spot())


def open_tab(name):
    yield from wait()
    region("UI").active_panel_category = name
    region("UI").tag_redraw()
    yield from wait()


def _all(cases):
    yield from pause(1)
    yield from press("ESC")  # The splash screen.
    preferences = bpy.context.preferences
    preferences.view.show_splash = preferences.view.show_tooltips = preferences.use_preferences_save = False
    preferences.view.smooth_view, preferences.system.viewport_aa = 0, "OFF"
    preferences.system.use_overlay_smooth_wire = False  # Without a graphics card, this is a third of each redraw.
    failed = 0
    for case in cases:
        faulthandler.dump_traceback_later(600, exit=True)
        started = time.monotonic()
        try:
            yield from case()
            print(f"PASSED {case.__name__} in {time.monotonic() - started:.0f} s")
        except Exception:
            failed += 1
            print(f"FAILED {case.__name__}\n{traceback.format_exc()}")
            yield from shot(f"failed-{case.__name__}")
            yield from press("ESC")
    print(f"{len(cases) - failed} passed, {failed} failed in Blender {bpy.app.version_string}")
    with bpy.context.temp_override(window=window()):
        bpy.ops.wm.quit_blender()


def run(cases):
    """Run the cases whose names hold a word of the command line, or all of them; then quit."""
    sys.stdout.reconfigure(line_buffering=True)  # So that a crash leaves the cases so far, and where Python was.
    faulthandler.enable()
    words = sys.argv[sys.argv.index("--") + 1 :] or [""]
    steps = _all([case for case in cases if any(word in case.__name__ for word in words)])
    bpy.app.timers.register(lambda: 0.01 if next(steps, True) is None else None, persistent=True)
