"""The promise on random scenes, on every frame. `make test-many` runs many seeds; a test's name holds its seed."""

import os

import bpy
import numpy as np
import pytest
from films import FRAMES, film, keys_of
from oracles import moved
from random_scenes import Dice, put_to_sleep, random_scene
from scenes import gap, ops, outcome, select, shown, state, transform

SEEDS = [*range(*map(int, os.environ.get("SEEDS", "0 40").split())), 880, 1198, 2879]


def everything():
    return state(), {action.name: keys_of(action) for action in bpy.data.actions}


def is_at(wanted, actual):
    return gap(wanted, actual) < 3e-4 * np.abs(wanted).max(initial=1)


def rides(obj, moving):
    """Whether the topmost of it that moves hangs from something that stays, which may be animated."""
    tops = [each for each in (obj, *parents_of(obj)) if each in moving]
    return bool(tops[-1].parent or any(each.type == "CHILD_OF" for each in tops[-1].constraints))


def parents_of(obj):
    return [obj.parent, *parents_of(obj.parent)] if obj.parent else []


def some_of(dice, objects):
    select(*(chosen := [obj for obj in objects if dice.chance(0.5)] or objects[:1]))
    return chosen


@pytest.mark.parametrize("seed", SEEDS)
def test_a_matrix_is_exact_refused_or_warned_of(seed):
    dice = Dice(seed)
    chosen, matrix = some_of(dice, random_scene(dice)), dice.matrix()
    options = {
        "method": dice.one_of(["AUTO"] * 4 + ["OBJECT", "DATA", "PARENT"]),
        "animation": dice.one_of(["CURRENT", "WHOLE"]),
    }
    moving = {each for obj in chosen for each in (obj, *obj.children_recursive)}
    riders = {obj.name for obj in moving if rides(obj, moving)}
    before, untouched, names = film(), everything(), {obj.name for obj in moving}
    now = FRAMES.index(bpy.context.scene.frame_current)
    verdict, words = outcome(transform, matrix, **options)
    if verdict == "refused":
        assert everything() == untouched, words
        return
    shown_now, after = shown(), film()
    for name in (each for each in before if f'"{each}"' not in words):
        motion = matrix if name in names else np.eye(4)
        assert is_at(moved(motion, before[name][now]), shown_now[name]), (name, options, words)
        if name in riders or (name not in names and words):
            continue
        for frame, old, new in zip(FRAMES, before[name], after[name]):
            stays = options["animation"] == "CURRENT" and is_at(old, new)
            assert stays or is_at(moved(motion, old), new), (name, frame, options, words)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_frame_changes_nothing_visible(seed):
    dice = Dice(seed)
    some_of(dice, random_scene(dice))
    before, untouched = film(), everything()
    if dice.chance(0.4):
        verdict, words = outcome(ops.set_origin, origin=dice.vector(), direction=dice.vector() + 0.013)
    else:
        verdict, words = outcome(
            ops.bake_transform, **{part: dice.chance(0.8) for part in ("location", "rotation", "scale")}
        )
    if verdict == "refused":
        assert everything() == untouched, words
        return
    after = film()
    for name in (each for each in before if bpy.data.objects[each].data and f'"{each}"' not in words):
        for frame, old, new in zip(FRAMES, before[name], after[name]):
            assert is_at(old, new), (name, frame, words)


def sleeping_scene(seed):
    bpy.ops.wm.read_homefile(use_empty=True)
    assert bpy.context.tool_settings
    dice = Dice(seed)
    chosen = some_of(dice, random_scene(dice))
    return dice, chosen, dice.matrix(), put_to_sleep(dice, chosen)


@pytest.mark.parametrize("job", ["whole", "origin", "bake"])
@pytest.mark.parametrize("seed", SEEDS)
def test_what_sleeps_is_right_once_it_is_woken(seed, job):
    sleeping_scene(seed)[-1]()
    before = film()  # Of the same scene, woken with nothing done to it.
    dice, chosen, matrix, wake = sleeping_scene(seed)
    moving = {each for obj in chosen for each in (obj, *obj.children_recursive)} if job == "whole" else set()
    riders, names = {obj.name for obj in moving if rides(obj, moving)}, {obj.name for obj in moving}
    untouched = everything()
    if job == "whole":
        verdict, words = outcome(transform, matrix, animation="WHOLE")
    elif job == "origin":
        verdict, words = outcome(ops.set_origin, origin=dice.vector(), direction=dice.vector() + 0.013)
    else:
        verdict, words = outcome(ops.bake_transform, location=dice.chance(0.5))
    if verdict == "refused":
        assert everything() == untouched, words
        return
    wake()
    after = film()
    for name in (each for each in before if bpy.data.objects[each].data and f'"{each}"' not in words):
        obj = bpy.data.objects[name]
        is_left = any(f'"{each.name}Action" was left' in words for each in (obj, *parents_of(obj)))
        if name in riders or is_left or (words and job == "whole" and name not in names):
            continue
        for frame, old, new in zip(FRAMES, before[name], after[name]):
            assert is_at(moved(matrix, old) if name in names else old, new), (name, frame, words)
