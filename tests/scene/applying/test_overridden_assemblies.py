"""What is done to a library override is still there when the file is opened again; or it is refused."""

import bpy
import pytest
from films import film, walker
from furniture import X, Z, box, goes, line
from oracles import close, rotation, translation
from scenes import collection, ops, outcome, refused, select, update

O = (0, 0, 0)  # noqa: E741
EXACT = ("exact", "")


def overridden(folder, *names):
    """Link the scene into an empty file, override all of it, and select these."""
    path = str(folder / "kit.blend")
    bpy.data.libraries.write(path, {collection("Kit", *bpy.data.objects)})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.collections = ["Kit"]
    scene, (kit,) = bpy.context.scene, wanted.collections
    scene.collection.children.link(kit)
    update()
    kit.override_hierarchy_create(scene, bpy.context.view_layer, do_fully_editable=True)
    if kit in scene.collection.children[:]:
        scene.collection.children.unlink(kit)
    update()
    assert all(obj.override_library for obj in scene.objects)
    select(*(objects := [scene.objects[name] for name in names]))
    return objects


def reopens_whole(folder):
    before, path = film(), str(folder / "shot.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    after = film()
    for name, old in before.items():
        close(after[name].reshape(-1, 3), old.reshape(-1, 3), 1e-6)


def door(folder, **limits):
    box("Frame", (-1, -1, -1), (1, 1, 0))
    box("Door", O, (3, 0.4, 0.4))
    ops.make_joint(mount="Frame", **line(O, Z))
    if limits:
        ops.limit_joint(**limits)
    return overridden(folder, "Door")[0]


def test_a_joint_keeps_its_pose_and_its_zero(tmp_path):
    with goes(door(tmp_path), rotation(O, Z, 0.9)):
        assert outcome(ops.set_joint, angle=0.7) == outcome(ops.zero_joint) == EXACT
        assert outcome(ops.set_joint, angle=0.2) == EXACT
    reopens_whole(tmp_path)


def test_a_joint_gets_no_limits_that_would_be_lost(tmp_path):
    door(tmp_path)
    with refused("cannot keep limits"):
        ops.limit_joint(maximum=1)
    assert "any_axis_maximum" not in bpy.context.object.parent


@pytest.mark.parametrize(
    ("operator", "options"),
    [(ops.limit_joint, {"maximum": 3}), (ops.limit_joint, {"clear": True}), (ops.zero_joint, {})],
)
def test_a_joint_keeps_the_limits_of_its_own_file(operator, options, tmp_path):
    with goes(door(tmp_path, minimum=-1, maximum=2), rotation(O, Z, 2)):
        ops.set_joint(angle=0.7)
        with refused("cannot keep limits"):
            operator(**options)
        assert "Stopped at the limit" in outcome(ops.set_joint, angle=2.5)[1]


@pytest.mark.parametrize(
    ("operator", "options", "names", "drop"), [(ops.touch, {}, "C", 4), (ops.arrange, {"mode": "HIGH"}, "ABC", 9)]
)
def test_placed_parts_stay_placed(operator, options, names, drop, tmp_path):
    for name, height in zip("ABC", (0, 2, 7)):
        box(name, (0, 0, height), (1, 1, height + 1))
    with goes(overridden(tmp_path, *names)[-1], translation(-drop * Z)):
        assert outcome(operator, **options, **line(-2 * Z, -Z)) == EXACT
    reopens_whole(tmp_path)


def test_a_rig_takes_a_mirrored_action_but_no_mirrored_data(tmp_path):
    walker()
    (rig,) = overridden(tmp_path, "Rig")
    with refused("linked data"):
        ops.reflect(method="DATA", **line(O, X))
    assert outcome(ops.mirror_action)[0] != "refused" and not rig.animation_data.action.library
    reopens_whole(tmp_path)
