"""Tables, columns of numbers, and what is left over beside a pose."""

import json

import numpy as np
import pytest
from oracles import ROTATE, about, close
from scipy.spatial.transform import Rotation

from any_axis import core
from any_axis.core.text.reader import Document

M = ROTATE.round(12)
R, T = M[:3, :3], M[:3, 3]
TURN, SCALED = about(np.zeros(3), R), M @ np.diag([2, 3, 4, 1])
Q, RPY = Rotation.from_matrix(R).as_quat(), Rotation.from_matrix(R).as_euler("xyz")
WXYZ = np.roll(Q, 1)


def row(*values, between=","):
    return between.join(repr(each) for part in values for each in np.ravel(part).tolist())


def frame(matrix, between=",", *, has_index=False):
    """As pandas writes it."""
    header = between * has_index + row(range(matrix.shape[1]), between=between)
    return "\n".join([header, *(row([at] * has_index, each, between=between) for at, each in enumerate(matrix))])


POSE = f"position: {row(T, between=' ')}\nxyzw: {row(Q, between=' ')}"
CLEAR = {
    "a header over a 3x4": (frame(M[:3]), M),
    "a header over whole numbers": (
        "0,1,2,3\n2,0,0,5\n0,1,0,6\n0,0,3,7",
        [(2, 0, 0, 5), (0, 1, 0, 6), (0, 0, 3, 7), M[3]],
    ),
    "a header over a flat list": (frame(M[:3].reshape(1, 12)), M),
    "a header of floats": ("0.0,1.0,2.0,3.0" + frame(M[:3])[7:], M),
    "a header over a 3x3": (frame(R), TURN),
    "a header over a 4x4": (frame(M), M),
    "an index beside a 3x4": (frame(M[:3], has_index=True), M),
    "an index beside a 3x3": (frame(R, "  ", has_index=True), TURN),
    "an index beside a 4x4": (frame(M, "  ", has_index=True), M),
    "a first row that counts up": ("0 1 2 3\n1 0 0 0\n0 0 1 0\n0 0 0 1", [[0, 1, 2, 3], *np.eye(4)[[0, 2, 3]]]),
    "a column by rows": (row(M[:3], between="\n"), M),
    "TUM": (f"# ground truth\n# timestamp tx ty tz qx qy qz qw\n{row(13.5, T, Q, between=' ')}", M),
    "w first": (f"frame,qw,qx,qy,qz,x,y,z\n{row(1, WXYZ, T)}\n{row(2, Q, T)}", M),
    "units": (f"#time [ns], p_x [m], p_y [m], p_z [m], q_w [], q_x [], q_y [], q_z []\n{row(5, T, WXYZ)}", M),
    "nine columns": (
        f"X pos,Y pos,Z pos,Roll (deg),Pitch (deg),Yaw (deg),Scale X,Scale Y,Scale Z\n"
        f"{row(T, np.degrees(RPY), (2, 3, 4))}",
        SCALED,
    ),
    "a spreadsheet": (
        "Poses\n\nname;x;y;z;qx;qy;qz;qw\n;;;;;;;\narm 1;" + row(T, Q, between=";").replace(".", ","),
        M,
    ),
    "markdown": (f"| x | y | z | qx | qy | qz | qw |\n|{'--|' * 7}\n| {row(T, Q, between=' | ')} |", M),
    "a printed frame": (f"   x  y  z  qx  qy  qz  qw\n{row(0, T, Q, between='  ')}", M),
    "a rotation, then a translation": (f"r11,r12,r13,r21,r22,r23,r31,r32,r33,tx,ty,tz\n{row(R, T)}", M),
    "entries by columns": (
        "id," + ",".join(f"m{r}{c}" for c in range(4) for r in range(4)) + f"\n{row(7, M.T)}",
        M,
    ),
    "a scale in 3D": (f"{POSE}\nScale3D: 2 3 4", SCALED),
    "a uniform scale": (f"{POSE}\nuniformScale: 2", M @ np.diag([2, 2, 2, 1])),
    "angles that agree": (f"{POSE}\nrpy: {row(np.degrees(RPY), between=' ')}", M),
    "a quarter turn shows radians": (
        f"xyz: 0 0 0\nrpy: 0 0 {np.pi / 2}",
        core.rotation((0, 0, 0), (0, 0, 1), np.pi / 2).matrix,
    ),
    "parts, and their matrix": (f"R:\n{frame(R)[6:]}\nT: {row(T, between=' ')}\n\nmatrix:\n{frame(M)[8:]}", M),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CLEAR)
def test_what_is_clear(name):
    close(core.read_matrix(CLEAR[name][0]).matrix, CLEAR[name][1], 1e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{POSE}\nSkalierung: 2 2 2", '"Skalierung" stands beside'),
        (json.dumps({"position": list(T), "wxyz": list(WXYZ), "size": [2, 2, 2]}), '"size" stands beside'),
        (f"R:\n{frame(R)[6:]}\nT: 1 2 3\nstretch: 2 2 2", '"stretch" stands beside'),
        ("x: 1\ny: 2\nz: 3\nroll: 0.5\npitch: -2\nyaw: 1", "has no unit"),
        ("x,y,z,roll,pitch,yaw\n1,2,3,0.5,-2,1", "has no unit"),
        (f"{POSE}\nrpy: 0 0 0", '"rpy" stands beside'),
        (f"{frame(M)[8:]}\nrpy: 0.1 0.2 0.3", "another rotation"),
        (f"{frame(SCALED)[8:]}\nxyzw: 0 0 0.6 0.8", "another rotation"),
        (f"{frame(M)[8:]}\ntranslation: 7.5 8 9", '"translation" stands beside'),
        (f"Result\n{frame(R.T)[6:]}\nT: {row(T, between=' ')}\n\nResult\n{frame(M)[8:]}", "also holds"),
        (row(R, between="\n"), "rows or columns"),
    ],
)
def test_what_is_left_over_or_guessed_is_a_doubt(text, words):
    with pytest.warns(core.AnyAxisWarning, match=words):
        core.read_matrix(text)


def test_angles_without_a_unit_are_offered_in_degrees_too():
    reading = Document(f"xyz: {row(T, between=' ')}\nrpy: 0 0 2").read()
    close(reading.other[:3, :3], Rotation.from_euler("z", 2, degrees=True).as_matrix(), 1e-12)


@pytest.mark.parametrize(
    ("text", "index", "cause"),
    [
        (row(R, T, between="\n"), 0, "ambiguous"),
        ("t,x,y,z\n0.5,2,3,4\n1,2,3,4\n1.5,2,3,7", 0, "no rotation of a known order"),
        ("x,y,z,rx,ry,rz,sx,sy,sz\n1,2,3,10,20,30,1,1,1", 0, "no rotation of a known order"),
        (f"x,y,z,qx,qy,qz,qw\n{row(T, Q)}\n{row(T, Q[:3])}", 1, "Line 3 does not have a number"),
        (f"x,y,z,qx,qy,qz,qw\n1,,3,{row(Q)}", 0, "not a finite number"),
    ],
)
def test_refusals(text, index, cause):
    with pytest.raises(core.AnyAxisError, match=cause):
        core.read_matrix(text, index=index)


def test_each_row_of_a_table_is_a_pose():
    document = Document("x,y,z,qx,qy,qz,qw\n" + "".join(f"{at},0,0,0,0,0,1\n" for at in range(20_000)))
    assert len(document) == 20_000 and document.read(19_999).matrix[0, 3] == 19_999
    assert document.heading(2) == "pose (line 4)"
