"""What Blender's own console and `print` show of a placement reads back as that placement."""

import pytest
from mathutils import Euler, Matrix
from oracles import close

from any_axis import core

PLACED = Matrix.LocRotScale((1.5, -2.25, 3), Euler((0.3, -0.8, 2.1)), (2, 3, 0.5))
LOCATION, TURN, SCALE = PLACED.decompose()
RIGID = Matrix.LocRotScale(LOCATION, TURN, None)


def console(**shown):
    return "".join(f">>> C.object.{name}\n{value!r}\n\n" for name, value in shown.items())


PRINTED = {
    "decompose": (f">>> C.object.matrix_world.decompose()\n{PLACED.decompose()!r}\n", PLACED),
    "three names": (f">>> o.location, o.rotation_euler, o.scale\n{LOCATION, TURN.to_euler(), SCALE}", PLACED),
    "its parts": (" ".join(map(str, PLACED.decompose())), PLACED),
    "its parts on lines": ("\n".join(map(str, PLACED.decompose())), PLACED),
    "with labels": (f"scale: {SCALE}\nrot: {TURN}\nloc: {LOCATION}", PLACED),
    "a vector and a quaternion": (f"{LOCATION!r}, {TURN!r}", RIGID),
    "a quaternion and a vector": (f"{TURN}\n{LOCATION}", RIGID),
    "a quaternion": (repr(TURN), TURN.to_matrix().to_4x4()),
    "channels": (console(location=LOCATION, rotation_quaternion=TURN, scale=SCALE), PLACED),
    "Euler channels": (console(location=LOCATION, rotation_euler=TURN.to_euler("ZXY"), scale=SCALE), PLACED),
    "printed Euler angles": (f"{LOCATION} {TURN.to_euler('YZX')} {SCALE}", PLACED),
    "a matrix and its parts": (f"{PLACED!r}\n{PLACED.decompose()!r}", PLACED),
    "a 3x3 and a location": (console(rotation=TURN.to_matrix(), location=LOCATION), RIGID),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PRINTED)
def test_it_reads_back(name):
    text, matrix = PRINTED[name]
    close(core.read_matrix(text).matrix, matrix, 1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["({0!r}, {1!r}, {2!r})", "{0} {1}", "{1} {0}"])
def test_several_are_a_list(form):
    lines = [form.format(LOCATION * factor, TURN, SCALE / 2) for factor in (2, 1, 3)]
    scale = SCALE / 2 if "2" in form else None
    close(core.read_matrix("\n".join(lines), index=1).matrix, Matrix.LocRotScale(LOCATION, TURN, scale), 1e-3)
