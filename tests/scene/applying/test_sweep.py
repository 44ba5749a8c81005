"""Every modifier, constraint, object type and kind of physics that Blender lists, through every operator.

Each case must be exact, refused with nothing changed, or warned of by name; and no bystander may change.
"""

from contextlib import suppress

import bpy
import numpy as np
import pytest
from oracles import AXIS, REFLECT, ROTATE, SHEAR, moved
from scenes import (
    PLACED,
    add,
    added,
    block,
    configured,
    editing,
    from_library,
    gap,
    grease_pencil,
    hair,
    ops,
    outcome,
    play,
    rig,
    rigid_body,
    select,
    shown,
    state,
    transform,
)


def listed(kind, name="type"):
    return [item.identifier for item in kind.bl_rna.properties[name].enum_items]


def aimed(owner):
    """Point whatever can point at an object at the first of some targets that it accepts."""
    targets = [bpy.data.objects[name] for name in ("Anvil", "Path", "Cage", "Rig")]
    for prop in owner.bl_rna.properties:
        if prop.type == "POINTER" and not prop.is_readonly and prop.fixed_type.identifier == "Object":
            for target in targets:
                with suppress(TypeError, ValueError, RuntimeError):
                    if getattr(owner, prop.identifier) is None:
                        setattr(owner, prop.identifier, target)


def with_modifier(kind, *, aim):
    hosts = [block, grease_pencil, lambda: add("Volume", bpy.data.volumes.new("Volume"))]
    for host in hosts:
        obj = host()
        with suppress(TypeError, RuntimeError):
            if modifier := obj.modifiers.new("Subject", kind):
                if aim:
                    aimed(modifier)
                return obj
        bpy.data.objects.remove(obj)
    pytest.skip("No object takes it in this version")


def with_old_stroke_modifier(kind):
    obj = grease_pencil()
    aimed(obj.grease_pencil_modifiers.new("Subject", kind))
    return obj


def with_constraint(kind):
    obj = block()
    try:
        aimed(obj.constraints.new(kind))
    except (TypeError, RuntimeError, AttributeError):
        pytest.skip("It is for bones")
    return obj


def of_type(kind):
    makers = {
        "MESH": block,
        "CURVE": lambda: added(bpy.ops.curve.primitive_bezier_curve_add),
        "SURFACE": lambda: added(bpy.ops.surface.primitive_nurbs_surface_sphere_add),
        "META": lambda: added(bpy.ops.object.metaball_add),
        "FONT": lambda: added(bpy.ops.object.text_add),
        "CURVES": hair,
        "GPENCIL": grease_pencil,
        "GREASEPENCIL": grease_pencil,
        "ARMATURE": lambda: rig("Subject"),
    }
    return makers[kind]() if kind in makers else added(bpy.ops.object.add, type=kind)


def with_field(kind):
    rigid_body("Blown", location=(0, 3, 0))
    obj = added(bpy.ops.object.effector_add)
    obj.field.type = kind
    return obj


def with_body(kind):
    obj = rigid_body()
    obj.rigid_body.type = kind
    return obj


def with_joint(kind):
    first, second = rigid_body("First", location=(0, 3, 0)), rigid_body("Second", location=(0, 5, 0))
    select(joint := add("Joint"))
    bpy.ops.rigidbody.constraint_add(type=kind)
    configured(joint.rigid_body_constraint, object1=first, object2=second)
    return joint


def with_particles(kind):
    obj = block()
    obj.modifiers.new("Subject", "PARTICLE_SYSTEM")
    values = {"count": 8, "frame_end": 1, "render_type": "OBJECT", "instance_object": bpy.data.objects["Anvil"]}
    configured(obj.particle_systems[0].settings, type=kind, **values)
    return obj


TYPES = bpy.types
CASES = [
    *((with_modifier, kind, {"aim": aim}) for kind in listed(TYPES.Modifier) for aim in (False, True)),
    *((with_constraint, kind, {}) for kind in listed(TYPES.Constraint)),
    *((of_type, kind, {}) for kind in listed(TYPES.Object)),
    *((with_field, kind, {}) for kind in listed(TYPES.FieldSettings) if kind != "NONE"),
    *((with_body, kind, {}) for kind in listed(TYPES.RigidBodyObject)),
    *((with_joint, kind, {}) for kind in listed(TYPES.RigidBodyConstraint)),
    *((with_particles, kind, {}) for kind in listed(TYPES.ParticleSettings)),
]
if bpy.app.version < (4, 3):
    # Shrinkwrap's result varies from one evaluation to the next, so it has a test of its own.
    CASES += [(with_old_stroke_modifier, kind, {}) for kind in listed(TYPES.GpencilModifier) if kind != "SHRINKWRAP"]
MATRICES = (ROTATE, REFLECT, SHEAR)
CALLS = [
    *((matrix, {"method": method}) for matrix in MATRICES for method in ("AUTO", "OBJECT", "DATA", "PARENT")),
    *((matrix, {"copies": 1}) for matrix in MATRICES),
    *((matrix, {"edit": True}) for matrix in MATRICES),
    (ROTATE, {"hinge": True}),
    (REFLECT, {"live": True}),
]
LAST_FRAME = 3


def course():
    """What shows on the first frame, and on a later one."""
    play(1)
    first = shown()
    play(LAST_FRAME)
    later = shown()
    play(1)
    return first, later


def run(obj, matrix, *, edit=False, hinge=False, live=False, **options):
    if live:
        return outcome(ops.make_mirror, **AXIS)
    if hinge:
        return outcome(ops.hinge, angle=0.625, frame_start=0, frame_end=1, **AXIS)
    if not edit:
        return outcome(transform, matrix, **options)
    with editing(obj):
        bpy.ops.mesh.select_all(action="SELECT")
        return outcome(transform, matrix)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "kind", "how"), CASES, ids=[f"{m.__name__}-{k}-{len(h) and h['aim']}" for m, k, h in CASES]
)
def test_each_ends_in_one_of_three_ways(make, kind, how, tmp_path):
    from_library(tmp_path)
    block("Anvil", location=(1.2, -0.3, 2.2), rotation_euler=(0.1, 0.5, 0))
    added(bpy.ops.curve.primitive_nurbs_path_add).name = "Path"
    add("Cage", bpy.data.lattices.new("Cage"), scale=(9, 9, 9)).data.points[0].co_deform.x -= 0.2
    rig()
    subject = configured(make(kind, **how), name="Subject", **PLACED)
    if kind == "OCEAN":
        configured(subject.modifiers[0], viewport_resolution=3, resolution=3)
    select(subject)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "case.blend"))
    course()  # Particles start differently before they have ever been played.
    verdict, before = "", course()
    for matrix, options in CALLS:
        if verdict != "refused":
            bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "case.blend"), load_ui=False)
            untouched = state()
        subject = bpy.data.objects["Subject"]
        if ("edit" in options or "live" in options) and subject.type != "MESH":
            continue
        verdict, words = run(subject, matrix, **options)
        if verdict == "refused":
            assert state() == untouched and '"Subject"' in words, options
            continue
        mover = "Subject.001" if "copies" in options else "Subject"
        for frame, (old, new) in enumerate(zip(before, course())):
            wanted = old | {mover: moved(matrix, old["Subject"])}
            if "live" in options:
                if frame:
                    continue  # The plane travels with a subject that moves.
                wanted["Subject"] = np.concatenate([old["Subject"], wanted["Subject"]])
            for name in wanted:
                # A copy of a part of a simulation has no earlier course to keep, and changes that of the others.
                if f'"{name}"' not in words and not (frame and "copies" in options):
                    size = np.abs(wanted[name]).max(initial=1)
                    assert gap(wanted[name], new[name]) < 1e-4 * size, (name, options, verdict, frame, words)
