"""The mathematics of Any Axis: numpy float64, with no Blender.

Column vectors (`p' = M p`), right-handed, radians. The names in `__all__` are the supported ones;
the modules behind them may change.
"""

from .derivation import derivation
from .errors import AmbiguousLayoutError, AnyAxisError, AnyAxisWarning, SingularError
from .operations import (
    from_blocks,
    from_matrix,
    reflection,
    reflection_xy,
    reflection_yz,
    reflection_zx,
    rotation,
    rotation_by_points,
    rotation_x,
    rotation_y,
    rotation_z,
    scaling,
    shear,
    translation,
)
from .placement.constraints import Mate
from .placement.datums import Circle, Line, Plane, Point
from .placement.mate import fit_mates
from .placement.measure import measure
from .projection import projection
from .reference import direction_cosines
from .registration.procrustes import fit_pairs
from .text.reader import read_matrix
from .text.writer import write_matrix
from .transform import Step, Transform

__all__ = [
    "AmbiguousLayoutError",
    "AnyAxisError",
    "AnyAxisWarning",
    "Circle",
    "Line",
    "Mate",
    "Plane",
    "Point",
    "SingularError",
    "Step",
    "Transform",
    "derivation",
    "direction_cosines",
    "fit_mates",
    "fit_pairs",
    "from_blocks",
    "from_matrix",
    "measure",
    "projection",
    "read_matrix",
    "reflection",
    "reflection_xy",
    "reflection_yz",
    "reflection_zx",
    "rotation",
    "rotation_by_points",
    "rotation_x",
    "rotation_y",
    "rotation_z",
    "scaling",
    "shear",
    "translation",
    "write_matrix",
]
