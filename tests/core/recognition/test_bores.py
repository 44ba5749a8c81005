"""The axes of the round walls that are found all at once."""

import numpy as np
from meshes import topology_of
from oracles import close

from any_axis.core.recognition.bores import Bores
from any_axis.core.recognition.recognizer import Recognizer


def test_a_wall_whose_rims_have_their_vertices_at_other_angles_has_its_true_axis():
    count = 40
    angles = np.linspace(0, 2.4, count)
    twisted = angles + 4e-4 * np.sin(np.linspace(0, np.pi, count))
    rims = [np.c_[np.cos(each), np.sin(each), np.full(count, z)] for each, z in ((angles, 0), (twisted, 2))]
    first = np.arange(count - 1)
    triangles = np.r_[np.c_[first, first + count, first + 1], np.c_[first + 1, first + count, first + count + 1]]
    center = np.array([60, 0, 0])
    (bore,) = Bores(Recognizer(topology_of(np.concatenate(rims) + center, triangles))).about(center, np.eye(3)[2])
    close(bore.direction[:2], (0, 0), 1e-5)
