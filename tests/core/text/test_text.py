import json
import re

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st

from any_axis import core
from any_axis.core.text.reader import Document

M = np.array([[0.6, -0.8, 0, 12.5], [0.8, 0.6, 0, -3], [0, 0, 1, 6601234.567], [0, 0, 0, 1]])


def spelled(matrix=M, between=" ", row="{}", rows="\n", number=lambda x: f"{x:.10g}"):
    return rows.join(row.format(between.join(map(number, values))) for values in matrix)


PLAIN, FLAT, FLAT_COLUMNS = spelled(), spelled(M, ", ", rows=", "), spelled(M.T, ", ", rows=", ")
NESTED_COLUMNS = spelled(M.T, ", ", "({})", ", ")
COMMAS = spelled(between=";").replace(".", ",")
SPELLINGS = {
    "plain": PLAIN,
    "3x4": spelled(M[:3]),
    "flat 12": spelled(M[:3], rows=" "),
    "one a line": spelled(between="\n"),
    "csv": spelled(between=","),
    "quoted csv": spelled(between=",", number=lambda x: f'"{x}"'.replace(".", ",")),
    "semicolons": COMMAS + "\n;;;\n",
    "tabs and decimal commas": COMMAS.replace(";", "\t"),
    "double spaced": spelled(rows="\r\n\r\n"),
    "old mac": spelled(rows="\r"),
    "typeset": PLAIN.replace("-", "\u2212").replace(" ", "\u00a0"),
    "markdown": "| a | b | c | d |\n|---|---|---|---|\n" + spelled(between=" | ", row="| {} |"),
    "python": str(M.tolist()),
    "numpy scalars": spelled(M, ", ", "[{}]", ", ", lambda x: f"np.float64({x})"),
    "numpy": np.array2string(M, precision=12),
    "vectors": "Matrix((" + spelled(M, ", ", "Vector(({}))", ",\n") + "))",
    "json": json.dumps({"id": 7, "url": "http://a/#1", "size": [640, 480], "pose": M.tolist()}, indent=1),
    "yaml": "pose:\n" + spelled(M, "\n  - ", "- - {}"),
    "c": "float m[4][4] = { /* 4 by 4 */\n" + spelled(M, ", ", " {{{}}}, // row 1", number="{}f".format) + "\n};",
    "eigen": f"Eigen::Matrix4d m;\nm << {FLAT};",
    "matlab": "T = [" + spelled(between=",", rows=";") + "]; % 2 scans",
    "matlab factor": "T =\n\n   1.0e+03 *\n\n" + spelled(M / 1000),
    "fortran": spelled(number=lambda x: f"{x:.12E}".replace("E", "D")),
    "latex": r"$T_{12} = \left[\begin{array}{ccc|c}" + spelled(M, "&", rows=r"\\") + r"\end{array}\right]$",
    "r": "     [,1] [,2] [,3] [,4]\n" + spelled(row="[1,] {}"),
    "data frame": "  0 1 2 3\n" + "\n".join(f"{i} {line}" for i, line in enumerate(PLAIN.split("\n"))),
    "row labels": spelled(row="row 1: {}"),
    "log": "12 scans, RMS 0.02 after 30 steps\n" + spelled(row="2026-01-05 10:11:12,345 - INFO - {}") + "\nDone in 3 s",
    "colored log": spelled(row="\x1b[32m[ INFO] [1712.25]: {}\x1b[0m"),
    "title with a number": "Scan 12\n" + spelled(M[:3]),
    "counts around": "2\nfirst.ply\n#\n" + PLAIN + "\n0",
    "xml": f'<node id="3"><matrix sid="transform">{spelled(rows=" ")}</matrix></node>',
    "opencv": "T: !!opencv-matrix\n rows: 4\n cols: 4\n dt: d\n data: [ " + FLAT.replace("0.8, ", "0.8,\n") + " ]",
    "gltf": json.dumps({"nodes": [{"children": [1, 2, 3], "matrix": M.T.ravel().tolist()}]}, indent=2),
    "css": f".a {{ transform: matrix3d({FLAT_COLUMNS}) }}",
    "usd": f"matrix4d xformOp:transform.timeSamples = {{\n 1: ( {NESTED_COLUMNS} ),\n}}",
    "glsl": f"mat4({FLAT_COLUMNS})",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(name):
    assert len(Document(SPELLINGS[name])) == 1
    assert np.array_equal(core.read_matrix(SPELLINGS[name]).matrix, M)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    data = ("Größe 2 – Maß\n" + PLAIN.replace(" ", "\u00a0")).encode(encoding)
    assert np.array_equal(core.read_matrix(data).matrix, M)


def test_3x3_and_flat_9():
    for text in (spelled(M[:3, :3]), spelled(M[:3, :3], rows=" ")):
        assert np.array_equal(core.read_matrix(text).matrix, oracles.about(np.zeros(3), M[:3, :3]))


def test_layout_settles_what_is_ambiguous():
    for text in (spelled(M.T), spelled(M.T[:, :3])):
        with pytest.raises(core.AmbiguousLayoutError, match=r"(?=.*layout)(?=.*COLUMNS)(?=.*ROWS)"):
            core.read_matrix(text)
        assert np.array_equal(core.read_matrix(text, "COLUMNS").matrix, M)
    assert np.array_equal(core.read_matrix(spelled(M.T), "ROWS").matrix, M.T)
    for layout in ("AUTO", "COLUMNS"):
        assert np.array_equal(core.read_matrix(f"Matrix(({NESTED_COLUMNS}))", layout).matrix, M.T)


@pytest.mark.parametrize("between", ["\n", "\n\n", "\nscan 2\n", "\nT2 = "])
def test_several_matrices(between):
    document = Document(spelled(np.eye(4)) + between + PLAIN)
    assert len(document) == 2
    assert np.array_equal(document.read(1).matrix, M)
    assert "Found 2 matrices" in document.read(0).notes[0]
    with pytest.raises(core.AnyAxisError, match="0 to 1"):
        document.read(2)


def test_a_damaged_matrix_keeps_its_index():
    document = Document("first\n" + PLAIN[:-2] + "\nsecond\n" + PLAIN)
    with pytest.raises(core.AnyAxisError, match="line 5 has 3, not 4"):
        document.read(0)
    assert np.array_equal(document.read(1).matrix, M)


REFUSED = {
    "": "no numbers",
    PLAIN[:-2]: "15 numbers on lines 1 to 4",
    PLAIN[:-6]: "13 numbers",
    FLAT + ", 5": "17 numbers on line 1",
    spelled(M[1:]): "a row is missing",
    PLAIN.replace("-3", "NaN"): "Line 2 holds NaN",
    PLAIN.replace("-3", "1e999"): "not a finite number",
    PLAIN.replace("12.5", "25/2"): "line 1 has 3",
    PLAIN.replace("0 0 0 1", "0 0 x 1"): "line 4 has 2",
    PLAIN.replace("0.8 0.6", "- 0.8 0.6"): "line 2 has 3",
    PLAIN.replace("6601234.567", "6,601,234.567"): "line 3 has 6",
    PLAIN.replace("12.5", "1,250"): "comma in 1,250",
    "[a, b, c, d, " + spelled(M[1:], ", ", rows=", ") + "]": "not evaluated",
    f"np.linalg.inv({M.tolist()})": "formula",
    f"np.array({M.tolist()}).T": "formula",
    "position: 1 2 3\nrotation: 4 5 6\nscale: 1 1 1": "angles of unknown order",
    "__import__('os').abort()": "no numbers",
    "#Insight Transform File V1.0\nParameters: 1 0 0 0 1 0 0 0 1 4 5 6": "ITK",
    "  Columns 1 through 3\n\n" + spelled(M[:, :3]): "MATLAB",
    "\x93NUMPY\x01\x00": "binary",
    "[" * 100_000: "nested",
}


@pytest.mark.parametrize("text", REFUSED, ids=range(len(REFUSED)))
def test_refusals_say_what_was_found(text):
    with pytest.raises(core.AnyAxisError, match=re.escape(REFUSED[text])):
        core.read_matrix(text)


def test_size_limit():
    with pytest.raises(core.AnyAxisError, match="16 MB"):
        core.read_matrix(PLAIN + " " * 16 * 2**20)


@given(st.lists(st.sampled_from([*'[](){};,\n -e.#"*:=&\\', "1", "0 ", "2,5", "nan", "x", "1 0 0 0\n", "1.0e+02 *\n"])))
def test_any_text_reads_or_is_refused(pieces):
    try:
        assert core.read_matrix("".join(pieces)).matrix.shape == (4, 4)
    except core.AnyAxisError as error:
        assert str(error)


entries = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=16, max_size=16)


@pytest.mark.parametrize("format", ["BLENDER", "ROWS", "LINE", "NUMPY", "GLTF", "LATEX"])
@given(entries)
def test_formats_read_back_bit_for_bit(format, entries):
    matrix = np.reshape(entries, (4, 4))
    text = core.write_matrix(core.from_matrix(matrix), format)
    bottom, right = np.abs(matrix[3, :3]).max(), np.abs(matrix[:3, 3]).max()
    ambiguous = format not in ("BLENDER", "GLTF") and bottom and right <= 2e-5 * bottom
    assert core.read_matrix(text, "ROWS" if ambiguous else "AUTO").matrix.tobytes() == matrix.tobytes()


@pytest.mark.filterwarnings("ignore:The first matrix")
def test_latex_holds_the_whole_derivation():
    turn = core.rotation(oracles.ORIGIN, oracles.DIRECTION, 0.6)
    text = core.write_matrix(turn, "LATEX")
    assert text.isascii()
    assert r"M = T^{-1} R_{x}^{-1} R_{y}^{-1} R_{z}(\theta) R_{y}(-\beta) R_{x}(\alpha) T" in text
    for index, matrix in enumerate([turn.matrix, *(step.matrix for step in turn.steps)]):
        assert np.array_equal(core.read_matrix(text, index=index).matrix, matrix)


def test_formats_suit_their_readers():
    transform = core.from_matrix(M)
    assert json.loads(core.write_matrix(transform, "GLTF"))["matrix"][12:] == [12.5, -3, 6601234.567, 1]
    assert np.array_equal(np.loadtxt(core.write_matrix(transform, "ROWS").splitlines()), M)
    assert [float(x) for x in core.write_matrix(transform, "LINE").split(" ")] == M.ravel().tolist()
