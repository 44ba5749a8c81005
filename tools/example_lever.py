"""Make docs/examples/lever.blend, the README's assembly. Use the oldest wheel, so that every Blender opens it."""

import os
from pathlib import Path

import bpy
import numpy as np
import parts
from mathutils import Euler, Matrix

MM = 0.001
FACE_UP = (180, 0, 0)


def add(name, mesh, millimeters=(0, 0, 0), degrees=(0, 0, 0)):
    mesh.transform(Matrix.Scale(MM, 4))
    obj = bpy.data.objects.new(name, mesh)
    obj.location, obj.rotation_euler = np.multiply(millimeters, MM), np.radians(degrees)
    bpy.context.scene.collection.objects.link(obj)


def main():
    bpy.ops.wm.read_homefile(use_empty=True)
    holes = [(0, 0, 6), *((*at, 3.2) for at in parts.ring(0, 0, 35, 6))]
    add("Flange", parts.prism(parts.ring(0, 0, 42, 64), -6, 0, holes))
    add("Stop", parts.peg(7, 21, 3, 0, 10))
    outline = [*parts.ring(0, 0, 11)[6:19], *np.roll(parts.ring(23, 0, 5), 6, axis=0)[:13].tolist()]
    add("Lever", parts.prism(outline, 0, 4, [(0, 0, 6)]), (-60, -4, 6), (180, 0, -69))
    add("Bolt", parts.bolt(3, 12), (54, -20, 6), FACE_UP)
    bpy.context.scene.unit_settings.length_unit = "MILLIMETERS"
    for area in (area for screen in bpy.data.screens for area in screen.areas if area.type == "VIEW_3D"):
        viewport = area.spaces.active
        viewport.clip_start, viewport.clip_end, viewport.overlay.grid_scale = 0.001, 50, 0.01
        view = viewport.region_3d
        view.view_location, view.view_distance = (-6 * MM, -4 * MM, 0), 215 * MM
        view.view_rotation = Euler(np.radians((46, 0, 0))).to_quaternion()
    path = Path(__file__).resolve().parent.parent / "docs/examples/lever.blend"
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=True)


if __name__ == "__main__":
    main()
    os._exit(0)
