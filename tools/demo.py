"""Install the zip in a scratch profile, swing a door on a tilted hinge, mirror its handle, and save the result."""

import math

import numpy as np
import scratch

bpy = scratch.bpy


def box(name, size, offset):
    """A box in a frame that leans, so that none of its edges follows a world axis."""
    bpy.ops.mesh.primitive_cube_add(size=1, location=(1, 0.5, 0), rotation=(-0.12, 0.2, 0))
    obj = bpy.context.object
    obj.name = name
    for vertex in obj.data.vertices:
        vertex.co = np.array(vertex.co) * size + offset
    return obj


def select(*objects):
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def points(obj):
    bpy.context.view_layer.update()
    return np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])


def pick(obj, vertices):
    select(obj)
    for element in (*obj.data.polygons, *obj.data.edges):
        element.select = False
    for vertex in obj.data.vertices:
        vertex.select = vertex.index in vertices
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.any_axis.pick()
    bpy.ops.object.mode_set(mode="OBJECT")


def main():
    print("Installed", scratch.install(scratch.ROOT / "dist"))
    from any_axis import core

    bpy.ops.wm.read_homefile(use_empty=True)
    box("Post", (0.2, 0.2, 2.2), (-0.12, 0.1, 1.1))
    door, handle = box("Door", (1, 0.08, 2), (0.5, 0.04, 1)), box("Handle", (0.16, 0.06, 0.04), (0.85, -0.03, 1))

    pick(door, (0, 1))
    before = points(door)
    swing = core.rotation(before[:2].mean(axis=0), before[1] - before[0], math.radians(-30))
    select(door, handle)
    bpy.ops.any_axis.rotate(angle=math.radians(-30))
    np.set_printoptions(precision=4, suppress=True)
    for count, step in enumerate(swing.steps, 1):
        print(f"\n{count}. {step.title}: {step.name}\n{step.matrix}")
    print(f"\nThe product\n{swing.matrix}\n")
    print(f"Swung the door by 30°; it is within {np.abs(points(door) - swing.apply(before)).max():.1e} m of M p")

    pick(door, (0, 2))  # The plane between these two is the middle of the door.
    ends = points(door)[[0, 2]]
    wanted = core.reflection(ends.mean(axis=0), ends[1] - ends[0]).apply(points(handle))
    select(handle)
    bpy.ops.any_axis.reflect(copies=1, method="DATA")
    print(f"Mirrored the handle; its copy is within {np.abs(points(bpy.context.object) - wanted).max():.1e} m of M p")

    bpy.ops.wm.save_as_mainfile(filepath=str(path := scratch.ROOT / "dist" / "demo.blend"))
    print("Saved", path)


if __name__ == "__main__":
    main()
