"""What other programs really write: read right, or refused with the true cause."""

import json

import numpy as np
import pytest
from oracles import ROTATE, about, close
from scipy.spatial.transform import Rotation

from any_axis import core
from any_axis.core.text.reader import Document
from any_axis.core.text.rounding import unrounded

M = ROTATE.round(9)
R, T = M[:3, :3], M[:3, 3]
TURN = about(np.zeros(3), R)
LENS = np.array([[700, 0, 320], [0, 700, 240], [0, 0, 1]])


def flat(values, between=" "):
    return between.join(map(repr, np.ravel(values).astype(float).tolist()))


def lines(rows, form="{}"):
    return "\n".join(form.format(flat(row)) for row in rows)


def dumped(value):
    return json.dumps(value, default=np.ndarray.tolist, indent=1)


def opencv(name, values):
    header = f"   rows: {len(values)}\n   cols: {values.size // len(values)}\n   dt: d\n"
    return f"{name}: !!opencv-matrix\n{header}   data: [ {flat(values, ', ')} ]\n"


def opencv_xml(name, values):
    return (
        f'<{name} type_id="opencv-matrix"><rows>3</rows><cols>3</cols><dt>d</dt><data>\n{flat(values)}</data></{name}>'
    )


def labeled(form, matrix, first=0):
    return [form.format(row + first, column + first, float(matrix[row, column])) for row, column in np.ndindex(4, 4)]


PLANES = ",".join(f"{axis}Plane=(W={w},X={x},Y={y},Z={z})" for axis, (x, y, z, w) in zip("XYZW", M.T.tolist()))
READ = {
    "R and T": (f"calib_time: 02-Jan-2020 10:20:30\nR: {flat(R)}\nT: {flat(T)}\ndelta_f: 0 0", M),
    "T first": (f"translation: [{flat(T, ', ')}]\nrotation:\n{lines(R)}", M),
    "rows and a column": (f"R =\n{lines(R)}\n\nt =\n{lines(T[:, None])}\n", M),
    "numpy pair": (f"R: {np.array2string(R, precision=9)}\ntvec: {np.array2string(T[:, None], precision=9)}", M),
    "pcl": (
        f"Rotation matrix :\n    | {flat(R[0])} |\nR = | {flat(R[1])} |\n    | {flat(R[2])} |\n"
        f"Translation vector :\nt = < {flat(T, ', ')} >",
        M,
    ),
    "opencv stereo": ("%YAML:1.0\n" + opencv("K", LENS) + opencv("R", R) + opencv("T", T) + opencv("E", R * T), M),
    "opencv xml pair": (
        f"<opencv_storage>{opencv_xml('M1', LENS)}{opencv_xml('R', R)}{opencv_xml('T', T)}</opencv_storage>",
        M,
    ),
    "pose json": (dumped({"cam_K": LENS.ravel(), "cam_R_m2c": R.ravel(), "cam_t_m2c": T}), M),
    "pose json by axes": (dumped({"rotation": R, "position": dict(zip("xyz", T))}), M),
    "tx ty tz": (f"rotation:\n{lines(R)}\ntx: {T[0]}\nty: {T[1]}\ntz: {T[2]}", M),
    "tx ty tz json": (dumped({"R": R, **dict(zip(("t_x", "t_y", "t_z"), T))}), M),
    "x y z yaml": (f"rotation:\n{lines(R)}\ntranslation:\n  x: {T[0]}\n  y: {T[1]}\n  z: {T[2]}", M),
    "x y z flow": (f"rotation: [{flat(R, ', ')}]\ntranslation: {{x: {T[0]}, y: {T[1]}, z: {T[2]}}}", M),
    "a rotation at a time": (f"version 1 2 3\nt = 0.5\nRotation without translation:\n{lines(R)}", TURN),
    "similarity xml": (
        f"<transform><rotation>{flat(R)}</rotation><translation>{flat(T)}</translation><scale>2</scale></transform>",
        M @ np.diag([2, 2, 2, 1]),
    ),
    "maya": (f'setAttr ".ix" -type "matrix" {flat(M.T[:3])}\n\t\t {flat(M.T[3])};\nsetAttr ".ws" yes;', M),
    "wrapped": (f"pose {flat(M.ravel()[:7])}\n {flat(M.ravel()[7:14])}\n {flat(M.ravel()[14:])}", M),
    "wrapped xml": (f"<T><rows>4</rows><data>\n{lines(M[:2])}\n{flat(M.ravel()[8:13])}\n0 0 1</data></T>", M),
    "string": (dumped({"converged": True, "transform": lines(M)}), M),
    "string in a log": ("result " + json.dumps({"transform": lines(M)}), M),
    "gltf": (dumped({"asset": {}, "nodes": [{"children": list(range(1, 10))}, {"matrix": M.T.ravel()}]}), M),
    "gltf fragment": (f'"matrix": [{flat(TURN.T, ", ")}],', TURN),
    "json by rows": (dumped({"keyframes": [{"matrix": M.ravel(), "fov": 60}]}), M),
    "json by columns": (dumped({"keyframes": [{"matrix": M.T.ravel(), "fov": 60}]}), M),
    "nested matrix key": (dumped({"matrix": M}), M),
    "open3d": (
        dumped(
            {
                "class_name": "PinholeCameraParameters",
                "extrinsic": TURN.T.ravel(),
                "intrinsic": {"intrinsic_matrix": LENS.T.ravel()},
            }
        ),
        TURN,
    ),
    "covariance": (
        f"<camera><rotation_covariance>{flat(np.eye(3))}</rotation_covariance><transform>{flat(M)}</transform></camera>",
        M,
    ),
    "kitti": (f"P0: {flat(np.c_[LENS, T])}\nTr_velo_to_cam: {flat(M[:3])}", M),
    "godot": (f'[node name="Crate"]\ntransform = Transform3D({flat(R, ", ")}, {flat(T, ", ")})', M),
    "3mf": (f'<model unit="inch"><build><item objectid="2" transform="{flat(M[:3].T)}"/></build></model>', M),
    "three.js": (dumped({"elements": TURN.T.ravel()}), TURN),
    "three.js console": (f"Matrix4 {{elements: Array(16) [{flat(TURN.T, ', ')}]}}", TURN),
    "houdini": (f"<hou.Matrix4 {TURN.T.tolist()}>", TURN),
    "arkit": (f"simd_float4x4({TURN.T.tolist()})", TURN),
    "3ds max": (f"(matrix3 {' '.join(f'[{flat(axis, chr(44))}]' for axis in M[:3].T)})", M),
    "renderman": (f"ConcatTransform [ {flat(M.T)} ]", M),
    "fbx": (f"Matrix: *16 {{\n a: {flat(M.T, ',')}\n}}", M),
    "unity": ("m_Transform:\n" + "\n".join(labeled("  e{}{}: {}", M)), M),
    "unity json": ("{" + ",".join(sorted(labeled('"m{}{}":{}', M), key=lambda entry: entry[3])) + "}", M),
    ".net": (" ".join(labeled("M{}{}:{}", TURN.T, 1)), TURN),
    "unreal": (f"({PLANES})", M),
}


@pytest.mark.parametrize("name", READ)
def test_it_is_read_right(name):
    text, matrix = READ[name]
    assert len(Document(text)) == 1
    close(Document(text).read().matrix, matrix, 1e-9)


def test_what_was_joined_is_noted():
    assert 'Joined the 3x3 with "T"' in Document(READ["R and T"][0]).read().notes[0]
    assert "lines 1 to 3" in Document(READ["wrapped"][0]).read().notes[0]


def test_several_poses_keep_their_own_translations():
    document = Document("".join(f"R_0{n}: {flat(R)}\nT_0{n}: {n} 0 0\n" for n in range(3)))
    assert [document.read(n).matrix[0, 3] for n in range(3)] == [0, 1, 2]


def test_matrices_are_listed_under_their_names():
    nodes = [{"name": name, "matrix": M.T.ravel()} for name in ("Door", "Lamp")]
    assert Document(dumped({"asset": {}, "nodes": nodes})).heading(1) == "Lamp matrix"
    cameras = "\n".join(f'<camera id="{n}" label="IMG_{n}"><transform>{flat(M)}</transform></camera>' for n in range(2))
    assert Document(cameras).heading(1) == "IMG_1 transform (line 2)"


NOISY = M.T + np.outer([3e-9, 2e-17, -4e-9, 0], [0, 0, 0, 1])
REFUSED = {
    "unknown label before": (f"Verschiebung: {flat(T)}\nDrehung:\n{lines(R)}", "three more numbers on line 1"),
    "unknown components": (f"{lines(R)}\ndx={T[0]} dy={T[1]} dz={T[2]}", "three more numbers on line 4"),
    "nested parts": (dumped({"rotation": {"matrix": R}, "translation": {"vector": T}}), '"translation" beside it'),
    "homogeneous t": (dumped({"R": R, "t": [*T, 1]}), '"t" beside it, which could not be read'),
    "with units": (f"R:\n{lines(R)}\nT: {flat(T, ' mm, ')} mm", '"T" beside it, which could not be read'),
    "indexed": (f"R:\n{lines(R)}\n" + "\n".join(f"T[{at}] = {T[at]}" for at in range(3)), '"T" beside it'),
    "3x3, translation, scale": (flat([*R.T.ravel(), *T, 1, 0, 0, 0]), "numbers 1 to 9 are one"),
    "translation, 3x3": (flat([*T, *R.ravel()]), "numbers 4 to 12 are one"),
    "colors": (dumped({"materials": [{"colorFactor": row} for row in abs(R)]}), "no matrix among them"),
    "children": (dumped({"children": list(range(9))}), "list of indices"),
    "box": ("min: 0 0 0\nmax: 1 2 3\ncenter: 0.5 1 1.5", "Expected 4x4"),
    "obj": ("v 0 0 1\nv 1 2 3\nv 4 0 1", "points"),
    "intrinsics": (opencv("camera_matrix", LENS), "camera intrinsics"),
    "bare intrinsics": (lines(LENS), "camera intrinsics"),
    "covariance": (f"covariance: [{flat(np.eye(3), ', ')}]", "a covariance"),
    "unknown list": (f"weights: {flat(np.arange(12))}", '"weights" names no transform'),
    "camera center": (
        f"<d><xcr:Rotation>{flat(R)}</xcr:Rotation><xcr:Position>{flat(T)}</xcr:Position></d>",
        "from the world to the camera",
    ),
    "unknown vector": (f"R:\n{lines(R)}\nand then\ndelta: {flat(T)}", "three more numbers on line 6"),
    "unknown key": (dumped({"R": R, "delta": T}), '"delta" beside it'),
    "twelve": (flat(M[:3].T), "ambiguous.*three axes and a translation"),
    "noise": (flat(NOISY), "ambiguous"),
    "bare key by rows": (dumped({"matrix": M.ravel()}), "ambiguous"),
    "unknown turn": (dumped({"fov": 60, "matrix": TURN.ravel()}), "ambiguous"),
    "short": (dumped({"matrix": M.ravel()[:15]}), "15 numbers"),
    "entity": ('<!DOCTYPE a [<!ENTITY one "1">]><a><matrix>&one;</matrix></a>', "entities are not expanded"),
    "deep": ("<a>" * 300 + "</a>" * 300, "nested"),
    "labels only": ("a1=5 b2=7", "Found .*numbers?"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_the_true_cause(name):
    text, words = REFUSED[name]
    with pytest.raises(core.AnyAxisError, match=words) as caught:
        core.read_matrix(text)
    assert "no numbers" not in str(caught.value)


def test_formats_tell_their_axes_and_units():
    found = {name: Document(READ[name][0]).format(0) for name in ("gltf", "3mf", "unreal")}
    assert [(each.up, each.meters) for each in found.values()] == [("Y", 1), ("Z", 0.0254), ("Z", 0.01)]
    assert "left-handed" in found["unreal"].conventions


@pytest.mark.parametrize("form", ["{:.4f}", "{:.6f}", "{:.4g}", "{:.5g}", "{:.6g}", "{:.3e}"])
@pytest.mark.parametrize("scale", [1, 1.0371, 0.52, 25.4])
def test_a_rounded_rotation_with_an_even_scale_is_repaired(form, scale):
    for turn in Rotation.random(50, 1).as_matrix():
        printed = about(np.zeros(3), [[float(form.format(entry)) for entry in row] for row in scale * turn])
        linear = (unrounded(printed) or [printed])[0][:3, :3]
        sizes = np.linalg.svd(linear, compute_uv=False)
        assert np.ptp(sizes) < 1e-6 * scale
        close(linear, scale * turn, 1e-3 * scale)


def test_noise_in_the_bottom_row_is_no_perspective():
    close(unrounded(NOISY.T)[0][3], (0, 0, 0, 1), 0)


@pytest.mark.parametrize(
    "linear", [np.diag([2, 2, 2.001]), [[2, 0.002, 0], [0, 2, 0], [0, 0, 2]], (R * (1, 1, 1.01)).round(4)]
)
def test_a_deliberate_stretch_or_shear_stays(linear):
    assert unrounded(about(np.zeros(3), linear)) is None


def test_a_sparse_affine_matrix_on_one_line_is_not_taken_for_a_packed_pose():
    random = np.random.default_rng(0)
    for rows in random.choice([0, 0, 0, 0, 1, 1, -1, 2], (2000, 3, 4)):
        matrix = np.r_[rows, [(0, 0, 0, 1)]]
        close(Document(flat(matrix)).read().matrix, matrix, 0)


XYZW, RPY = Rotation.from_matrix(R).as_quat(), Rotation.from_matrix(R).as_euler("xyz")
AXES = [f"({flat(axis, ',')})" for axis in M[:3].T]
QUARTER = np.array([[0, -1, 0, 100], [1, 0, 0, 200], [0, 0, 1, 300], [0, 0, 0, 1]])


def keyed(names, values):
    return "".join(f"  {name}: {value}\n" for name, value in zip(names, values))


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        (f"NRRD0004\nspace directions: {' '.join(AXES[:3])}\nspace origin: {AXES[3]}", M),
        ("Transform3D(Basis(Vector3{}, Vector3{}, Vector3{}), Vector3{})".format(*AXES).replace(",", ", "), M),
        (f"quatf xformOp:orient = ({flat(np.roll(XYZW, 1), ', ')})\nfloat3 xformOp:translate = ({flat(T, ', ')})", M),
        (f"<link><pose>{flat(T)} {flat(RPY)}</pose></link>", M),
        (f'<link><pose degrees="true">{flat(T)} {flat(np.degrees(RPY))}</pose></link>', M),
        ("wrist:\n" + keyed(["x", "y", "z", "roll_rad", "pitch_rad", "yaw_rad"], [*T, *RPY]), M),
        (dumped({"translation": T, "rotation": dict(zip("xyzw", XYZW)), "camera_intrinsic": LENS}), M),
        ("[ 0,-1, 0,100,\n  1, 0, 0,200,\n  0, 0, 1,300]", QUARTER),
        ("R: [[0, -1, 0], [1, 0, 0], [0, 0, 1]]\nt: [100,200,300]", QUARTER),
    ],
)
def test_columns_tight_commas_and_poses_in_parts(text, matrix):
    close(core.read_matrix(text).matrix, matrix, 1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0\n-1 0 0\n4 5 1",
        keyed(["qx", "qy", "qz", "qw", "x", "y"], [*XYZW, 1, 2]),
        keyed(["qx", "qy", "qz", "qw", "x", "y", "z"], [*XYZW, 1, "", 3]),
        dumped({"position": [1, None, 3], "rotation": dict(zip("xyzw", XYZW))}),
        dumped({"Center": dict(zip("xyz", T)), "Rotation": dict(zip("xyzw", XYZW))}),
        f"Center: {flat(T)}\nquaternion xyzw: {flat(XYZW)}",
    ],
)
def test_no_translation_is_lost_without_a_word(text):
    with pytest.raises(core.AnyAxisError):
        core.read_matrix(text)
