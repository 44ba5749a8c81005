"""The Matrix page, and matrices through `text` and `filepath`. The clipboard needs a window: see tests/window."""

import bpy
import numpy as np
import pytest
from oracles import DIRECTION, ORIGIN, REFLECT, ROTATE, SHEAR, close, translation, unit
from scenes import (
    PLACED,
    UNEVEN,
    add,
    as_text,
    block,
    configured,
    lands,
    ops,
    outcome,
    reference,
    refused,
    select,
    settings,
    update,
)

from any_axis import core

BY_COLUMNS = "1 0 0 0\n0 1 0 0\n0 0 1 0\n0.1 0.2 0.3 1"
SEVERAL = "".join(f"scan_{n}.ply\n1 0 0 {n}\n0 1 0 0\n0 0 1 0\n0 0 0 1\n" for n in range(3))


def page():
    return settings().apply_matrix


def read(text):
    block = bpy.data.texts.new("Matrix")
    block.write(text)
    ops.matrix_from_text(text_block=block.name)


def test_a_file_with_several_matrices(tmp_path, capfd):
    path = tmp_path / "poses.txt"
    path.write_text(SEVERAL, encoding="utf-16")
    select(obj := block())
    with lands(translation((2, 0, 0)), obj):
        ops.apply_matrix(filepath=str(path), index=2)
    assert "3 matrices" in capfd.readouterr().out
    with refused("0 to 2"):
        ops.apply_matrix(filepath=str(path), index=3)
    ops.matrix_open(filepath=str(path))
    assert [each.name for each in page().found][1:] == ["1: scan_1.ply (line 7)", "2: scan_2.ply (line 12)"]
    page().index = 1
    with lands(translation((1, 0, 0)), obj):
        ops.apply_matrix()


def test_a_long_trajectory_is_listed_in_part(capfd):
    read("".join(f"1.0 0.0 0.0 {n}.5 0.0 1.0 0.0 0.0 0.0 0.0 1.0 0.0\n" for n in range(5001)))
    assert len(page().found) == 5000 and "first 5000" in capfd.readouterr().out
    page().index = 4321
    close(page().matrix, translation((4321.5, 0, 0)), 0)


def test_an_ambiguous_matrix_waits_for_a_choice():
    select(obj := block())
    with refused("translation.*perspective.*layout"):
        ops.apply_matrix(text=BY_COLUMNS)
    with lands(translation((0.1, 0.2, 0.3)), obj):
        ops.apply_matrix(text=BY_COLUMNS, layout="COLUMNS")
    for reading, matrix in (("COLUMNS", translation((0.1, 0.2, 0.3))), ("ROWS", translation((0.1, 0.2, 0.3)).T)):
        read(BY_COLUMNS)
        with refused("ambiguous"):
            ops.apply_matrix()
        ops.matrix_layout(reading=reading)
        with lands(matrix, obj):
            ops.apply_matrix()


def test_a_failed_read_keeps_the_matrix():
    read(as_text(SHEAR))
    with refused("15"):
        read("1 " * 15)
    close(page().matrix, SHEAR, 0)


@pytest.mark.parametrize("format", ["BLENDER", "ROWS", "LINE", "NUMPY", "GLTF", "LATEX"])
def test_float64_survives_reading_editing_another_cell_and_saving(format, tmp_path):
    matrix = translation((6601234.567, 0, 0)) @ SHEAR
    read(as_text(matrix))
    page().cells[1] = matrix[0, 1] = 0.1
    ops.matrix_save(filepath=str(tmp_path / "out.txt"), format=format)
    close(core.read_matrix((tmp_path / "out.txt").read_bytes()).matrix, matrix, 0)


def test_saving_nowhere_is_an_error(tmp_path):
    read(as_text(SHEAR))
    with refused("Cannot write"):
        ops.matrix_save(filepath=str(tmp_path / "missing" / "out.txt"))


def test_identity_transpose_and_invert():
    for action, wanted in (("INVERT", np.linalg.inv(SHEAR)), ("TRANSPOSE", SHEAR.T), ("IDENTITY", np.eye(4))):
        read(as_text(SHEAR))
        ops.matrix_edit(action=action)
        close(page().matrix, wanted)
    page().cells[0] = 0
    with refused("no inverse"):
        ops.matrix_edit(action="INVERT")


def test_append_chains_operations_into_one():
    configured(settings().reference, source="TYPED", typed_origin=ORIGIN, typed_direction=DIRECTION)
    settings().rotate.angle = 0.625
    configured(settings().shear, xz=0.625, yx=0.25)
    for settings().operation in ("ROTATE", "SHEAR", "REFLECT"):
        ops.matrix_append()
    select(obj := block(**PLACED))
    with lands(REFLECT @ SHEAR @ ROTATE, obj):
        ops.apply_matrix()


def test_from_one_object_and_from_two():
    start, goal = add("Start", **UNEVEN), add("Goal", **PLACED)
    select(start, goal)
    ops.matrix_from_object()
    close(page().matrix, goal.matrix_world, 0)
    ops.matrix_between_objects()
    select(start)
    ops.apply_matrix()
    update()
    close(start.matrix_world, goal.matrix_world, 1e-5)


@pytest.mark.parametrize("matrix", [ROTATE, REFLECT])
def test_use_as_reference(matrix):
    read(as_text(matrix))
    ops.matrix_as_reference()
    close(np.cross(reference().direction, unit(DIRECTION)), np.zeros(3), 1e-6)
    select(obj := block(**PLACED))
    with lands(matrix, obj):
        ops.rotate(angle=0.625) if matrix is ROTATE else ops.reflect()
    ops.matrix_edit(action="IDENTITY")
    with refused("no axis"):
        ops.matrix_as_reference()


def test_a_doubt_is_reported_until_it_is_settled_and_the_other_reading_is_one_click_away():
    quarter = "0 -1 0 1 0 0 0 0 1"
    select(block())
    assert "rows or columns" in outcome(ops.apply_matrix, text=quarter)[1]
    bpy.data.texts.new("Turn").write(quarter)
    assert "rows or columns" in outcome(ops.matrix_from_text, text_block="Turn")[1]
    assert "rows or columns" in outcome(ops.apply_matrix)[1]
    ops.matrix_settle(other=True)
    close(settings().apply_matrix.matrix[0], (0, 1, 0, 0), 0)
    assert outcome(ops.apply_matrix) == ("exact", "")
