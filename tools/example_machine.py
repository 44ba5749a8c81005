"""Write the STL files of docs/projects/machine.md: a small arm in millimeters, laid out as on a printer's bed."""

import os
import struct

import numpy as np
from scratch import ROOT, bpy  # Before whatever imports bmesh, which exists only once bpy is imported.

FOLDER = ROOT / "docs/examples/arm"


def corners(mesh):
    mesh.calc_loop_triangles()
    return np.array([[mesh.vertices[at].co[:] for at in each.vertices] for each in mesh.loop_triangles])


def write(name, shells, place, degrees=0):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    triangles = np.concatenate([corners(each) for each in shells]) @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]] + place
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    records = (struct.pack("<12fH", *normal, *each.ravel(), 0) for normal, each in zip(normals, triangles))
    (FOLDER / f"{name}.stl").write_bytes(struct.pack("<80sI", b"Any Axis", len(triangles)) + b"".join(records))


def main():
    import parts

    bpy.ops.wm.read_homefile(use_empty=True)
    FOLDER.mkdir(parents=True, exist_ok=True)
    plate = parts.plate((-40, -40, 0), (40, 40, 6), [(x, y, 3) for x in (-30, 30) for y in (-30, 30)])
    write("Base", [plate, parts.turned([(5, 6), (14, 6), (14, 12), (5, 12)])], (0, 0, 0))
    write("Bolt", [parts.turned([(0, 0), (6, 0), (6, 3), (3, 3), (3, 9), (0, 9)])], (-65, 0, 0))
    write("Upper_Arm", [parts.link(90, 11, 6, 5)], (50, 75, 0), 180)
    write("Forearm", [parts.link(80, 11, 6, 5)], (40, 110, 0), 180)
    write("Hand", [parts.plate((-11, -39, 0), (26, 39, 6), [(0, 0, 5), (16, 31, 3), (16, -31, 3)])], (110, 100, 0), 180)
    for name, y in (("Jaw_1", 85), ("Jaw_2", 115)):
        write(name, [parts.prism([(-6, -6), (54, -6), (54, 6), (-6, 6)], 0, 6, [(0, 0, 3)])], (200, y, 0), 180)
    write("Cube", [parts.plate((0, -20, 0), (40, 20, 40))], (140, -105, 0), -30)


if __name__ == "__main__":
    main()
    os._exit(0)
