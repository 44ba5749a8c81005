"""How well the evidence fixes the axis of a region."""

import math
from dataclasses import replace

import numpy as np

from ..matrices import cross
from ..primitives.circles import ROUNDNESS
from ..primitives.revolution import WALLS
from .regions import Region
from .thresholds import THRESHOLDS

LOOSE = "This surface is only roughly round, so its axis is doubtful"
SLIGHT = "Too little of this surface is curved to fix its axis, so the axis is doubtful"
RIVALED = "Two round surfaces with different axes fit here, so the axis is doubtful"


def doubt_about(region: Region, others: list[Region]) -> str:
    """Why a region's axis may not be the true one; empty if nothing speaks against it."""
    if region.surface.shape == "PROFILE":  # One counts only if its normals fix the axis from all round.
        return ""
    if not _is_round(region):
        return LOOSE
    if any(_is_rival(each, region) for each in others if each is not region):
        return RIVALED
    return SLIGHT if _is_chance_fit(region) or _axis_error(region) > THRESHOLDS.most_axis_error else ""


def _axis_error(region: Region) -> float:
    """The standard error of the axis in radians, if a wall may taper; of a ball's center, as seen across the region.

    Noise averages out over many points. A steady miss does not.
    """
    surface, points = region.surface, region.sample
    rounding = region.mesh.noise / THRESHOLDS.storage_roundings
    fades = region.smooth_share[1] > 0  # On a few vertices any misses look like noise. But noise does not fade out.
    is_steady = surface.residual > THRESHOLDS.steady_miss * rounding and (fades or not region.is_rough())
    deviation = max(surface.residual, rounding) * (math.sqrt(len(points)) if is_steady else 1)
    if surface.shape == "SPHERE":
        return surface.axis_standard_error(points, deviation) * max(1, surface.radius / np.ptp(points, axis=0).max())
    free = replace(surface, shape="CONE") if surface.shape in WALLS else surface
    return free.axis_standard_error(points, deviation)


def _is_round(region: Region) -> bool:
    """Exact; or as round as a Bézier circle, while what is off is noise or the region ends at sharp edges."""
    if region.residual <= THRESHOLDS.exact_residual * region.mesh.noise:
        return True
    smooth, near = region.smooth_share
    is_close = region.residual <= ROUNDNESS / 3 * abs(region.surface.radius)
    return is_close and (smooth < THRESHOLDS.crisp_border or (near < THRESHOLDS.crisp_border and region.is_rough()))


def _is_chance_fit(region: Region) -> bool:
    """A few vertices in the midst of a smooth mesh lie on some wall by chance. A true wall of so few is one band."""
    return (
        region.surface.shape in WALLS
        and not region.is_ample
        and region.enclosed > THRESHOLDS.single_band
        and region.smooth_share[0] > THRESHOLDS.surrounded_border
    )


def _is_rival(other: Region, one: Region) -> bool:
    """Whether it explains as many vertices, about as well, by another axis. A ball has all axes through its center."""
    if len(other.vertices) < len(one.vertices) or other.residual > THRESHOLDS.richer_advantage * one.residual:
        return False
    first, second = sorted((one.surface, other.surface), key=lambda each: each.shape == "SPHERE")
    gap = second.center - first.center
    gap = gap if first.shape == "SPHERE" else cross(gap, first.axis)
    is_tilted = second.shape != "SPHERE" and first.tilt_against(second) > THRESHOLDS.most_axis_error
    return bool(is_tilted or np.linalg.norm(gap) > THRESHOLDS.most_axis_error * abs(first.radius))
