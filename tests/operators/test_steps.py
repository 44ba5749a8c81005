"""A problem as a textbook poses it, through the sidebar's values: its steps, its solution and its animation."""

import math

import bpy
import numpy as np
import oracles
import pytest
from oracles import close, moved
from scenes import (
    PLACED,
    UNEVEN,
    add,
    as_text,
    block,
    choose,
    configured,
    editing,
    lands,
    ops,
    outcome,
    points,
    refused,
    select,
    settings,
    state,
)

from any_axis.core import solution
from any_axis.core.transform import formula
from any_axis.scene.settings import lesson

A, B = np.array([1.0, 0, 0]), np.array([2.0, 2, 3])
SEVEN = "T⁻¹ Rx⁻¹ Ry⁻¹ Rz(θ) Ry(-β) Rx(α) T"


def pose(angle=4.0):
    configured(settings().reference, source="TWO_POINTS", typed_origin=A, typed_through=B)
    settings().rotate.angle = angle
    return oracles.rotation(A, B - A, angle)


def taught():
    """It is always the matrix that Apply would use."""
    transform = lesson.current(bpy.context).transform
    close(transform.matrix, settings().transform(bpy.context, settings().shown).matrix, 1e-6)
    return transform


def written(tmp_path, name="solution.txt", **options):
    ops.solution_save(filepath=str(tmp_path / name), **options)
    return (tmp_path / name).read_text(encoding="utf-8")


def at(frame, obj):
    bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
    return points(obj)


def markers():
    return sorted((marker.frame, marker.name) for marker in bpy.context.scene.timeline_markers)


class TestPosing:
    @pytest.mark.parametrize("flip", [False, True])
    def test_an_axis_by_two_points(self, flip, tmp_path):
        pose(math.radians(60))
        settings().reference.flip, settings().steps.point = flip, (2, 0, 0)
        select(part := block())
        with lands(oracles.rotation(A, A - B if flip else B - A, math.radians(60)), part):
            ops.rotate(angle=math.radians(60))
        close(taught().steps[0].matrix[:3, 3], -A, 0)
        text = written(tmp_path)
        assert ("V = A - B = (-1, -2, -3)" if flip else "V = B - A = (1, 2, 3)") in text
        assert f"P' = (43/28, (2 {'-' if flip else '+'} 3√42)/28" in text

    def test_a_script_gives_the_second_point_as_through(self):
        select(part := block())
        with lands(oracles.rotation(A, B - A, 1), part):
            ops.rotate(angle=1, origin=A, through=B)
        with lands(oracles.reflection(np.zeros(3), B), part):
            ops.reflect(through=B)
        with refused("the same"):
            ops.rotate(origin=A, through=A)
        with refused("not both"):
            ops.rotate(direction=A, through=B)

    @pytest.mark.parametrize(
        ("values", "words"),
        [
            ({"source": "EQUATION", "typed_equation": (2, -1, 1, 3)}, "V = (a, b, c) = (2, -1, 1)"),
            (
                {"source": "THREE_POINTS", "typed_origin": (0, 0, -3), "typed_through": (0, 3, 0)}
                | {"typed_third": (-1, 1, 0)},
                "V = AB × AC = (6, -3, 3)",
            ),
        ],
    )
    def test_a_plane_by_its_equation_or_three_points(self, values, words, tmp_path):
        configured(settings().reference, **values)
        settings().operation, settings().steps.point = "REFLECT", (1, 3, 4)
        select(part := block())
        with lands(oracles.reflection(np.array([0, 0, -3.0]), (2, -1, 1)), part):
            ops.reflect()
        assert len(taught().steps) == 7 and words in written(tmp_path) and "P' = (-3, 5, 2)" in written(tmp_path)

    @pytest.mark.parametrize(
        ("values", "words"),
        [
            ({"source": "TWO_POINTS", "typed_through": (0, 0, 0)}, "two points are the same"),
            ({"source": "THREE_POINTS", "typed_through": (0.1, 0.2, 0.3), "typed_third": (0.3, 0.6, 0.9)}, "one line"),
            ({"source": "EQUATION", "typed_equation": (0, 0, 0, 1)}, "all 0"),
        ],
    )
    def test_what_gives_no_axis_is_refused(self, values, words):
        configured(settings().reference, **values)
        select(block())
        for operator in (ops.reflect, ops.animate_steps, ops.solution_copy, ops.play_steps):
            with refused(words):
                operator()

    def test_a_picked_diagonal_starts_at_its_first_vertex(self, tmp_path):
        bpy.ops.mesh.primitive_cube_add()
        with editing(cube := bpy.context.object):
            choose(cube, [0, 7])
            ops.pick()
        close(taught().steps[0].matrix[:3, 3], (1, 1, 1), 0)
        assert "V = B - A = (2, 2, 2)" in written(tmp_path)
        settings().operation = "REFLECT"  # A plane still lies halfway.
        close(taught().steps[0].matrix, np.eye(4), 0)

    @pytest.mark.parametrize(("axis", "turn", "mirror"), [("X", "Rx", "Tyz"), ("Y", "Ry", "Tzx"), ("Z", "Rz", "Txy")])
    def test_a_world_axis_takes_one_matrix(self, axis, turn, mirror):
        configured(settings().reference, source="WORLD", axis=axis)
        settings().rotate.slide = 2
        assert formula(taught()) == f"{turn}(θ)"
        settings().invert = True
        assert formula(taught()) == f"{turn}(-θ)"
        settings().operation = "REFLECT"
        assert formula(taught()) == mirror
        settings().operation = "SCALE"
        assert formula(taught()) == "S⁻¹"

    def test_a_parallel_keeps_its_seven_steps_and_names_the_three(self):
        configured(settings().reference, source="TYPED", typed_origin=(1, 2, 3), typed_direction=(2, 0, 0))
        assert formula(taught()) == SEVEN and formula(lesson.current(bpy.context).in_short) == "T⁻¹ Rx(θ) T"

    @pytest.mark.parametrize("source", ["OBJECT", "THREE_POINTS"])
    def test_every_operation_is_worked(self, source, tmp_path):
        configured(settings().reference, source=source, object=add("Empty", **PLACED), typed_origin=A)
        settings().target.source, settings().steps.point = "CURSOR", (1, 2, 3)
        settings().scale.factors, settings().shear.xz, settings().translate.offset = (1, 2, 3), 0.5, (1, 2, 3)
        settings().scale.axes = "REFERENCE"
        select()
        choices = [("operation", item.identifier) for item in settings().bl_rna.properties["operation"].enum_items]
        for name, value in (*choices, ("previewed", "ALIGN"), ("previewed", "HINGE")):
            setattr(settings(), name, value)
            solved = solution.Solution.of(taught(), (1, 2, 3))
            close(solved.steps[-1].points[0, :3].astype(float), taught().apply((1, 2, 3)), 1e-5)
            assert "P' " in written(tmp_path)

    def test_a_projection_from_an_eye_starts_at_its_foot(self, tmp_path):
        configured(settings().reference, source="EQUATION", typed_equation=(1, 1, 1, -1))
        configured(settings().project, rays="EYE", eye=(2, 3, 5))
        settings().operation, settings().steps.point = "PROJECT", (1, 1, 2)
        close(taught().steps[0].matrix[:3, 3], (1, 0, -2))
        assert "V = (1, 1, 1)" in written(tmp_path) and "P' = (1/2, 0, 1/2)" in written(tmp_path)
        select(block())
        with refused("perspective"):
            ops.animate_steps()

    def test_a_files_ending_gives_its_format(self, tmp_path):
        pose()
        assert written(tmp_path, "a.tex").startswith(r"\documentclass") and written(tmp_path, "a.md").startswith("###")
        assert written(tmp_path, "b.tex", format="TEXT").startswith("The problem")


def test_the_buttons_go_from_step_to_step():
    pose()
    visited = []
    for options in ({"action": "PREVIOUS"}, {}, {"action": "NEXT"}, {"action": "NEXT"}, {"action": "STEP", "step": 5}):
        ops.play_steps(**options)
        visited.append(settings().playback * 7 / 100)
    settings().playback = 50
    ops.play_steps(action="PREVIOUS")
    close([*visited, settings().playback * 7 / 100], (6, 7, 1, 2, 5, 3), 1e-5)
    with refused("no step 8"):
        ops.play_steps(action="STEP", step=8)


class TestAnimating:
    def test_each_step_on_its_true_arc(self):
        whole, mount = pose(), add("Mount", **UNEVEN)
        part, free = block("Part", parent=mount, **PLACED), block("Free")
        child = block("Child", parent=free, **PLACED)
        select(part, free, child)
        bpy.context.scene.frame_set(11)
        before = {obj: points(obj) for obj in (part, free, child)}
        assert outcome(ops.animate_steps, frames=40) == ("exact", "")
        to_origin, about_x = oracles.translation(-A), math.atan2(2, 3)
        expected = {
            1: np.eye(4),
            31: oracles.translation(-A / 2),
            61.5: oracles.rotation(np.zeros(3), (1, 0, 0), about_x * 10.5 / 40) @ to_origin,
            291: whole,
        }
        for frame, matrix in expected.items():
            for obj, old in before.items():
                close(at(frame, obj), moved(matrix, old), 2e-5)
        onto_z = oracles.rotation(np.zeros(3), (0, -1, 0), math.asin(14**-0.5))
        onto_z = onto_z @ oracles.rotation(np.zeros(3), (1, 0, 0), about_x) @ to_origin
        close(at(166, part), moved(oracles.rotation(np.zeros(3), (0, 0, 1), 3.5) @ onto_z, before[part]), 2e-5)
        assert [frame for frame, _ in markers()] == list(range(11, 291, 40)) and markers()[2][1] == "3. Turn onto Z"
        assert bpy.context.scene.frame_end == 291 and set(bpy.context.selected_objects) == set(before)

    @pytest.mark.parametrize("operation", ["REFLECT", "SCALE", "TRANSLATE"])
    def test_the_other_operations(self, operation):
        pose()
        configured(settings().scale, axes="REFERENCE", factors=(1, 1, 3))
        settings().operation, settings().translate.offset = operation, (1, 2, 3)
        select(part := block(**PLACED))
        before = points(part)
        assert outcome(ops.animate_steps, frames=2) == ("exact", "")
        wanted = {
            "REFLECT": oracles.reflection(A, B - A),
            "SCALE": oracles.stretch(A, B - A, 3),
            "TRANSLATE": oracles.translation((1, 2, 3)),
        }
        close(at(15, part), moved(wanted[operation], before), 2e-5)

    def test_a_rigid_matrix_goes_round_its_own_axis(self):
        bpy.data.texts.new("Screw").write(as_text(oracles.rotation(A, B - A, 2, slide=1)))
        ops.matrix_from_text(text_block="Screw")
        select(part := block(**PLACED))
        before, untouched = points(part), state()
        ops.animate_steps(frames=4)
        for frame, share in ((1, 0), (2, 0.25), (5, 1)):
            close(at(frame, part), moved(oracles.rotation(A, B - A, 2 * share, slide=share), before), 2e-5)
        ops.animate_steps(clear=True)
        assert state() == untouched

    @pytest.mark.parametrize(("matrix", "words"), [(oracles.SHEAR, "shears"), (oracles.PERSPECTIVE, "perspective")])
    def test_what_channels_cannot_hold_is_refused(self, matrix, words):
        bpy.data.texts.new("Matrix").write(as_text(matrix))
        ops.matrix_from_text(text_block="Matrix")
        select(block())
        with refused(words):
            ops.animate_steps()
        assert markers() == []

    def test_the_second_time_replaces_or_follows_and_clear_takes_all_back(self):
        part = block("Part", parent=add("Mount", **UNEVEN), **PLACED)
        select(part)
        before = points(part)
        pose(1)
        ops.animate_steps(frames=5)
        first = pose(2)
        ops.animate_steps(frames=2)
        assert len(markers()) == len(bpy.data.actions) == 7 and part.parent.name == "Part Step 1"
        at(4, part)
        with refused("frame 1 to replace them, or to frame 15"):
            ops.animate_steps()
        close(at(20, part), moved(first, before), 2e-5)
        settings().operation, settings().translate.offset = "TRANSLATE", (0, 0, 2)
        ops.animate_steps(frames=2)
        close(at(1, part), before, 2e-5)
        close(at(21, part), moved(oracles.translation((0, 0, 1)) @ first, before), 2e-5)
        ops.animate_steps(clear=True)
        close(points(part), before, 2e-5)
        assert part.parent.name == "Mount" and len(bpy.data.objects) == 2 and not markers() and not bpy.data.actions

    def test_a_duplicate_shares_the_steps_until_it_gets_its_own(self):
        whole = pose()
        select(part := block())
        before = points(part)
        ops.animate_steps(frames=2)
        bpy.ops.object.duplicate()
        twin = bpy.context.object
        ops.animate_steps(clear=True)
        close(at(15, twin), before, 2e-5)
        close(points(part), moved(whole, before), 2e-5)
        assert len(markers()) == 7

    def test_a_child_that_is_selected_again_with_its_parent_goes_through_them_once(self):
        whole, parent = pose(), block("Parent", **PLACED)
        select(child := block("Child", parent=parent, **PLACED))
        before = points(child)
        ops.animate_steps(frames=2)
        select(parent, child)
        ops.animate_steps(frames=2)
        close(at(15, child), moved(whole, before), 2e-5)
        assert len(bpy.data.objects) == 2 + 7

    def test_the_empty_that_gives_the_axis_stays(self):
        part, axis = block(), add("Axis", **PLACED)
        select(part, axis)
        ops.animate_steps()
        assert axis.parent is None and part.parent

    def test_a_joint_and_a_constraint_are_not_broken_in_silence(self):
        pose()
        mount, part = block("Mount"), block("Part")
        select(part)
        ops.make_joint(mount="Mount")
        with refused("on a joint"):
            ops.animate_steps()
        mount.constraints.new("LIMIT_LOCATION").use_min_x = True
        select(mount)
        with refused("constraint"):
            ops.animate_steps()
        assert markers() == []

    @pytest.mark.parametrize(("operation", "name"), [("ROTATE", "Axis"), ("REFLECT", "Plane")])
    def test_the_props_go_through_the_steps_but_for_the_worlds_axes(self, operation, name):
        pose()
        settings().operation, settings().steps.point = operation, (2, 0, 1)
        select(block())
        assert outcome(ops.add_step_props) == outcome(ops.animate_steps, frames=2) == ("exact", "")
        ball, shape, world = (bpy.data.objects[each] for each in ("Point P", name, "World Axes"))
        close(points(ball).mean(axis=0), (2, 0, 1), 1e-5)
        on_z = at(7, shape)
        assert np.abs(on_z[:, :2] if name == "Axis" else on_z[np.abs(on_z[:, 0]) > 1, 2]).max() < 0.15
        close(at(15, ball).mean(axis=0), taught().apply((2, 0, 1)), 1e-5)
        assert world.parent is None and len(world.material_slots) == 3

    def test_undo(self):
        pose()
        select(block())
        bpy.ops.ed.undo_push()
        before = state()
        ops.animate_steps("EXEC_DEFAULT", True)
        bpy.ops.ed.undo()
        assert state() == before and markers() == []
