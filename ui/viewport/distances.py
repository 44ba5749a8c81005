"""The distances that a fit of surfaces leaves, as colored dots on the part, with a legend."""

import numpy as np
from bpy.types import Context

from ...core import matrices, tolerances
from ...core.registration.surface_fit import SurfaceFit
from ...scene.data import units
from .pen import Pen, Shape, Stroke, behind_objects
from .words import legend

_RAMP = ((0.15, 0.35, 1.0), (0.1, 0.8, 0.9), (0.3, 0.85, 0.2), (1.0, 0.85, 0.1), (1.0, 0.2, 0.15))
_BEYOND = (0.45, 0.45, 0.45)
_DOT_PIXELS = 3.0
_DOT_CORNERS = np.array([[(-1, -1, 0), (1, -1, 0), (1, 1, 0)], [(-1, -1, 0), (1, 1, 0), (-1, 1, 0)]])


def _step(fit: SurfaceFit) -> float:
    """The width of one color: a round number near the residual."""
    least = max(fit.residual, tolerances.EVALUATED * float(np.ptp(fit.probes, axis=0).max()))
    return float(f"{least:.1g}")


def draw_dots(pen: Pen, fit: SurfaceFit) -> None:
    middle = fit.probes.mean(axis=0)
    facing = pen.facing(middle, _DOT_PIXELS)[:3, :3]
    lifted = fit.probes - middle + 4 * facing[:, 2]  # Toward the viewer, so that neither surface hides them.
    classes = np.minimum(np.nan_to_num(fit.distances / _step(fit), nan=-1) // 1, len(_RAMP) - 1)
    with behind_objects():
        for number, color in enumerate((_BEYOND, *_RAMP), -1):
            corners = (lifted[classes == number, None, None] + _DOT_CORNERS @ facing.T).reshape(-1, 3, 3)
            if len(corners):
                pen.draw(matrices.affine(offset=middle), color, Stroke(Shape(corners)))


def draw_legend(context: Context, fit: SurfaceFit) -> None:
    limits = [units.length(context.scene, count * _step(fit)) for count in range(1, len(_RAMP))]
    texts = [*(f"under {each}" for each in limits), f"over {limits[-1]}"]
    legend(context, [("not on the target", _BEYOND), *zip(texts, _RAMP)])
