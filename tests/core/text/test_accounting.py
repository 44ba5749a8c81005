"""Every number counts, a guess is said, and poses are read."""

import json
import random
import warnings
from contextlib import suppress

import numpy as np
import pytest
import texts
from oracles import ROTATE, about, close
from scipy.spatial.transform import Rotation

from any_axis import core
from any_axis.core.text import conventions
from any_axis.core.text.reader import Document

M = ROTATE.round(12)
R, T = M[:3, :3], M[:3, 3]
TURN = about(np.zeros(3), R)
Q, RPY = Rotation.from_matrix(R).as_quat(), Rotation.from_matrix(R).as_euler("xyz")


def flat(values, between=" "):
    return between.join(map(repr, np.ravel(values).astype(float).tolist()))


def lines(rows):
    return "\n".join(map(flat, rows))


def named(values, form, between, axes="xyzw"):
    return between.join(form.format(axis, value) for axis, value in zip(axes, np.ravel(values).tolist()))


def dumped(value):
    return json.dumps(value, default=np.ndarray.tolist)


QUARTER = np.array([[0, -1, 0, 100], [1, 0, 0, 250], [0, 0, 1, 5], [0, 0, 0, 1]])
NODE = {"name": "Arm", "translation": T, "rotation": Q}
CLEAR = {
    "ros": (
        f"pose:\n  position:\n{named(T, '    {}: {}', chr(10))}\n  orientation:\n{named(Q, '    {}: {}', chr(10))}",
        M,
    ),
    "ros json": (dumped({"position": dict(zip("xyz", T)), "orientation": dict(zip("wxyz", np.roll(Q, 1)))}), M),
    "ros 2": (f"Pose(position=Point({named(T, '{}={}', ', ')}), orientation=Quaternion({named(Q, '{}={}', ', ')}))", M),
    "tf_echo": (
        f"At time 12.5\n- Translation: [{flat(T, ', ')}]\n- Rotation: in Quaternion [{flat(Q, ', ')}]\n"
        f"            in RPY (radian) [{flat(RPY, ', ')}]\n            in RPY (degree) [{flat(np.degrees(RPY), ', ')}]",
        M,
    ),
    "unity": (
        f"  m_LocalRotation: {{{named(Q, '{}: {}', ', ')}}}\n  m_LocalPosition: {{{named(T, '{}: {}', ', ')}}}\n"
        "  m_LocalScale: {x: 1, y: 2, z: 3}\n  m_LocalEulerAnglesHint: {x: 0, y: 90, z: 0}",
        M @ np.diag([1, 2, 3, 1]),
    ),
    "tx qx": (f"{named(T, 't{}: {}', ' ')} {named(Q, 'q{}: {}', ' ')}", M),
    "qx and x": (f"transformation:\n{named(Q, '  q{}: {}', chr(10))}\n{named(T, '  {}: {}', chr(10))}", M),
    "x and qx": (dumped({**dict(zip("xyz", T)), **dict(zip(("qx", "qy", "qz", "qw"), Q))}), M),
    "a list laid out as a grid": (f"rot: [{lines(R)}]\ntrans: [{flat(T)}]", M),
    "w first": (f"position: {flat(T)}\nquaternion (w, x, y, z): {flat(np.roll(Q, 1))}", M),
    "gltf": (dumped({"asset": {}, "nodes": [{"mesh": 0}, NODE | {"scale": [2, 2, 1]}]}), M @ np.diag([2, 2, 1, 1])),
    "urdf": (f'<joint name="a"><origin xyz="{flat(T)}" rpy="{flat(RPY)}"/><axis xyz="0 0 1"/></joint>', M),
    "its own quaternion": (f"R: {flat(R)}\nquaternion: [{flat(Q)}]\nT: {flat(T)}", M),
    "no space after the colons": (f"R:{flat(R)}\nquaternion:[{flat(Q)}]\nT:{flat(T)}", M),
    "angles in any order": (
        named([*T, *RPY[::-1]], "{}={}", " ", ["x", "y", "z", "yaw_rad", "pitch_rad", "roll_rad"]),
        M,
    ),
    "euler after": (f"{lines(R)}\neuler: 10 20 30", TURN),
    "axis after": (f"Fit\n{lines(M[:3])}\nAxis 0.3 -0.6 -0.6\nAxis point 0.5 1.25 0.75", M),
    "own translation after": (f"{lines(M)}\ntranslation: {flat(T.round(3))}", M),
    "another section's scale": (
        f"a:\n  extrinsicTrans: [{flat(T)}]\n  rot:\n{lines(R)}\n\nb:\n  width: 6\n  scale: 0.5",
        M,
    ),
    "nifti": ("\n".join(f"srow_{axis} : [{flat(row)}]" for axis, row in zip("xyz", M)), M),
    "metaimage": (f"NDims = 3\nTransformMatrix = {flat(R.T)}\nOffset = {flat(T)}\nElementSpacing = 1 1 2", M),
    "unity vectors": (f"new Matrix4x4({', '.join(f'new Vector4({flat(c, chr(44))})' for c in TURN.T)});", TURN),
    "godot": (f"[X: ({flat(R[:, 0], ', ')}), Y: ({flat(R[:, 1], ', ')}), Z: ({flat(R[:, 2], ', ')})]", TURN),
    "pbrt": (f"Transform [ {flat(TURN.T)} ]", TURN),
    "collada": (f'<COLLADA><node name="a"><matrix>{flat(TURN)}</matrix></node></COLLADA>', TURN),
    "eigen": (f"R << {flat(R, ', ')};", TURN),
    "cesium": (f"new Cesium.Matrix4({flat(TURN, ', ')})", TURN),
    "2d": ("TransformationFunction[{{1, 0, 5}, {0, 1, 6}, {0, 0, 1}}]", core.translation((5, 6, 0)).matrix),
    "a plain grid": (lines(R), TURN),
    "a plain shear": ("1 0 2\n0 1 0\n0 0 1", core.shear(xz=2).matrix),
    "aligned integers": ("  0, -1,  0,100\n  1,  0,  0,250\n  0,  0,  1,  5\n  0,  0,  0,  1", QUARTER),
    "aligned integers in rows": ("{{0,-1, 0,100},\n {1, 0, 0,250},\n {0, 0, 1,  5}}", QUARTER),
    "two lists of aligned integers": ("[0, -1, 0,100, 1, 0, 0,250, 0, 0, 1, 5, 0, 0, 0, 1]\n" * 2, QUARTER),
    "aligned integers, and a time": ("[0, -1, 0,100, 1, 0, 0,250, 0, 0, 1, 5]\n0.25 seconds", QUARTER),
    "aligned integers that scale unevenly": (
        "[[0, -3, 0,100],\n [2,  0, 0,250],\n [0,  0, 4,  5]]",
        QUARTER @ np.diag([2, 3, 4, 1]),
    ),
    "decimal commas beside commas": (
        "(1, 0, 0, 0,125)\n(0, 1, 0, 2,5)\n(0, 0, 1, 0)",
        core.translation((0.125, 2.5, 0)).matrix,
    ),
    "a list of like things": (f"{lines(M)}\n\n{lines(TURN)}", M),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CLEAR)
def test_what_is_clear_is_read_without_a_warning(name):
    close(core.read_matrix(CLEAR[name][0]).matrix, CLEAR[name][1], 1e-9)


GUESSED = {
    "flat rotation": (flat(TURN), "rows or columns", TURN.T),
    "flat 3x3": (f"R: {flat(R)}\nT: {flat(T)}", "rows or columns", np.r_[np.c_[R.T, T], M[3:]]),
    "unknown type": (f"float3x3({', '.join(f'float3({flat(row, chr(44))})' for row in R)})", "rows or columns", TURN.T),
    "quaternion": (
        dumped(NODE | {"rotation": [0, 0.6, 0, 0.8], "translation": [0, 0, 0]}),
        "order of the quaternion",
        about(np.zeros(3), Rotation.from_quat([0.6, 0, 0.8, 0]).as_matrix()),
    ),
    "two kinds": (
        f"initial transform:\n{lines(TURN)}\nfinal transform:\n{lines(M)}",
        'also holds "final transform"',
        None,
    ),
    "rest of a row": (f"{lines(M)}\n0.5 0.25", "More numbers follow", None),
    "a center": (f"{lines(M)}\n\ncenter: 4.0 5.0 6.0", '"center" stands beside', None),
    "a position": (f"position: 4 5 6\nrotation:\n{lines(TURN)}", '"position" stands beside', None),
    "another quaternion": (f"{lines(R)}\n\nquaternion: 0 0 0.6 0.8", "another rotation", None),
    "2d": (
        "0.8 -0.6 5\n0.6 0.8 6\n0 0 1",
        "2D transform",
        core.from_blocks([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]], (5, 6, 0)).matrix,
    ),
    "a 2d move by columns": ("1 0 0\n0 1 0\n40 25 1", "2D transform", core.translation((40, 25, 0)).matrix),
    "a vector of unknown name": ("Verschiebung: 4 5 6\nxyzw: 0 0 0 1", '"Verschiebung" stands beside', None),
    "a vector beside a turn": (dumped({"rotation": TURN, "delta": T}), '"delta" stands beside', None),
    "a scale": (f"scale: 2.5\n{lines(M)}", '"scale" stands beside', None),
    "another step": (f"Rotate 90 0 1 0\nConcatTransform [ {flat(M.T)} ]", '"Rotate" stands beside', None),
    "degrees": ('<origin xyz="0 0 0" rpy="0 0 90"/>', "looks like degrees", None),
}


@pytest.mark.parametrize("name", GUESSED)
def test_a_guess_is_said_and_the_other_reading_is_offered(name):
    text, words, other = GUESSED[name]
    with pytest.warns(core.AnyAxisWarning, match=words):
        core.read_matrix(text)
    if other is not None:
        close(Document(text).read().other, other, 1e-9)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (flat(Q), "four bare numbers"),
        (f"{R.tolist()}\n{T.tolist()}", "three more numbers on line 2"),
        (f"1 {flat(Q)} {flat(T)} 1 a.jpg", "four bare numbers"),
        (f"Position: [{flat(T)}]\nRotation: [{flat(Q)}]\nScale: [1, 1, 1]", "four bare numbers"),
        (f"Position: {flat(T)}\nRotation: 10 20 30", "angles of unknown order"),
        ('<origin xyz="1 2 3" rpy="0 0 ${pi/2}"/>', "pi/2}, which is not a finite number"),
        ('<origin xyz="${width} 2 3" rpy="0 0 1"/>', "2 3, which is not a finite number"),
        (f"{lines(R)}\nX0 = 1.5\nY0 = 2.5\nZ0 = 3.5", '"X0" beside it'),
        (
            f"<Pose><Rotation>{named(R, '<M_{0}>{1}</M_{0}>', '', [f'{i}{j}' for i, j in np.ndindex(3, 3)])}</Rotation>"
            f"<Center>{named(T, '<{0}>{1}</{0}>', '')}</Center></Pose>",
            '"Center" beside it',
        ),
        ("orientation: {x: 1, y: 2, z: 3, w: 4}", "length 5.48"),
        (f'<transform><rotate y="1" angle="90"/><matrix value="{flat(M)}"/></transform>', "not the whole transform"),
        (f'<Camera TranslationVector="{flat(T)} 1" RotationMatrix="{flat(TURN)}"/>', "not the whole transform"),
    ],
)
def test_a_refusal_names_the_true_cause(text, cause):
    with pytest.raises(core.AnyAxisError, match=cause):
        core.read_matrix(text)


def test_poses_are_listed_after_the_matrices_and_keep_their_own_parts():
    document = Document(dumped({"asset": {}, "nodes": [NODE, {"matrix": TURN.T.ravel()}]}))
    close([document.read(at).matrix for at in (0, 1)], [TURN, M], 1e-9)
    document = Document("\n---\n".join(f"position: {at} 0 0\nxyzw: 0 0 0 1" for at in range(3)))
    assert [document.read(at).matrix[0, 3] for at in range(3)] == [0, 1, 2]


USD = f"matrix4d xformOp:transform = ({', '.join(f'({flat(c, chr(44))})' for c in M.T)})"
FBX = f"Matrix: *16 {{\n a: {flat(M.T, ',')}\n}}"
MAYA = f'setAttr ".m" -type "matrix" {flat(M.T)};'


@pytest.mark.parametrize(
    ("text", "name", "up", "meters"),
    [
        (USD, "USD", "Y", 0.01),
        (f'(\n metersPerUnit = 1\n upAxis = "Z"\n)\n{USD}', "USD", "Z", 1),
        (FBX, "FBX", "Y", 0.01),
        (
            f'P: "UpAxis", "int", "Integer", "",2\nP: "UnitScaleFactor", "double", "Number", "",2.54\n{FBX}',
            "FBX",
            "Z",
            0.0254,
        ),
        (MAYA, "Maya", "Y", 0.01),
        (f"currentUnit -l meter -a degree -t film;\n{MAYA}", "Maya", "Y", 1),
        (
            f'<COLLADA><unit meter="1.0E-2"/><up_axis>X_UP</up_axis><matrix>{flat(M)}</matrix></COLLADA>',
            "COLLADA",
            "X",
            0.01,
        ),
        (f"Cesium.Matrix4.fromArray([{flat(M.T, ', ')}])", "Cesium", "Z", 1),
    ],
)
def test_conventions(text, name, up, meters):
    reading = Document(text).read()
    assert (reading.format.name, reading.format.up, reading.format.meters) == (name, up, pytest.approx(meters))
    close(reading.matrix, M, 0)


def test_x_up_and_open3d():
    """COLLADA's table for X_UP: up is +X, right is -Y, and in is +Z."""
    close(conventions.conversion("X", 1).apply([(1, 0, 0), (0, -1, 0), (0, 0, 1)]), [(0, 0, 1), (1, 0, 0), (0, -1, 0)])
    camera = Document(dumped({"class_name": "PinholeCameraParameters", "extrinsic": M.T.ravel()}))
    assert "from the world to the camera" in camera.format(0).conventions


def test_a_matrix_is_found_in_long_prose_with_its_line():
    prose = texts.prose(300_000)
    document = Document(f"{prose}Result:\n{lines(M)}\n{prose}")
    assert document.heading(0).endswith(f"(line {prose.count(chr(10)) + 2})")
    close(document.read().matrix, M, 0)


@pytest.mark.parametrize("seed", range(4))
def test_any_bytes_give_a_result_or_a_refusal(seed):
    chance, samples = random.Random(seed), [each[0].encode() for each in (*CLEAR.values(), *GUESSED.values())]
    samples += [USD.encode(), FBX.encode(), MAYA.encode()]
    scraps = [b"nan", b"1e999", b"0", b",", b".", b"\n", b"[", b'"', b"\xff", b"\xd9\xa3", b"-", b"w:", b"{}", b"null"]
    read = 0
    for _ in range(700):
        data = bytearray(chance.choice(samples))
        for _ in range(chance.randint(1, 4)):
            at, other = chance.randrange(len(data) + 1), chance.choice(samples)
            data[at : at + chance.choice((0, 1, 3, 20))] = chance.choice(
                [*scraps, chance.randbytes(2), other[at:][:60], b""]
            )
        with warnings.catch_warnings(), suppress(core.AnyAxisError):
            warnings.simplefilter("ignore", core.AnyAxisWarning)
            assert np.isfinite(core.read_matrix(bytes(data), chance.choice(["AUTO", "AUTO", "COLUMNS"])).matrix).all()
            read += 1
    assert read > 50
