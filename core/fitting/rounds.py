"""Least-squares circles, cylinders and cones through points."""

from dataclasses import dataclass, replace

import numpy as np

from .. import tolerances
from ..matrices import cross
from ..values import Array, Points, Values, Vector3, normalized, point_list
from .flats import Cloud, Fit, across, hemisphere

_SAMPLES, _DIRECTIONS, _STARTS, _STEPS = 400, 200, 4, 60
_LEAST_FOR_A_WALL = 8
_STEEPEST = 4.0
"""A cone that widens faster than this, about 76°, cannot be told from a disc unless it fits far better than a plane."""
_SKEW = np.array([1, np.e, np.pi**2])
"""Along this direction, different points all but never coincide."""
_CLEARLY = 3.0
"""A wall must fit this many times better than a circle does. Noise alone gives it a factor of √2."""
_SIGNIFICANT = 25.0
"""Draft must explain this many variances, five standard deviations, to count."""
_LOOSEST = 0.08
"""Points that miss by more than this share of the radius are not round. A box's faces miss by 0.1."""


@dataclass(frozen=True, eq=False)
class Wall:
    """A cone: at the height h along `axis` from `center`, its radius is `radius + draft h`."""

    center: Vector3
    axis: Vector3
    radius: float
    draft: float = 0.0
    residual: float = np.inf

    def misses(self, points: Points) -> Array:
        """The signed distances of points from it."""
        heights, distances = self.measure(points)
        return (distances - self.radius - self.draft * heights) / np.hypot(1, self.draft)

    def measure(self, points: Points) -> tuple[Array, Array]:
        """Each point's height along the axis, and its distance from the axis."""
        offsets = points - self.center
        heights = offsets @ self.axis
        return heights, np.linalg.norm(offsets - heights[..., None] * self.axis, axis=-1)


def fit_circle(values: Values) -> Fit:
    """The circle nearest to three or more points; for the wall of a hole, the axis of its cylinder or cone."""
    cloud = Cloud.of(values, "circle", 2)
    size = cloud.spreads[0]
    points = cloud.offsets / size
    # An STL file repeats a vertex for each of its faces, which would make the tip of a cone outweigh its rim.
    points = points[np.sort(np.unique(points @ _SKEW, return_index=True)[1])]
    rounding = tolerances.STORED * (np.abs(cloud.center).max() / size + 1)
    found, rim = _circle_or_wall(points), _without_hubs(points, cloud.axes)
    if len(rim) < len(points) and found.residual > rounding:
        found = min(found, _circle_or_wall(rim), key=lambda wall: wall.residual)
    axis = found.axis * np.sign(found.axis[np.abs(found.axis).argmax()]) + 0.0
    return Fit(cloud.center + found.center * size, axis, found.residual * size, float(found.radius * size))


def _circle_or_wall(points: Points) -> Wall:
    flat = Cloud.of(points, "circle", 2)
    found = refined(guessed(flat.offsets, flat.axes[2]), flat.offsets, tilts=False)
    found = replace(found, residual=float(np.hypot(found.residual, flat.spreads[2])))
    if flat.dimensions == 3 and len(points) >= _LEAST_FOR_A_WALL:
        wall = _best_wall(flat)
        found = wall if _CLEARLY * wall.residual < found.residual else found
    return replace(found, center=flat.center + found.center)


def is_round(values: Values, fit: Fit) -> bool:
    """Whether a fit describes the points: it is near them, and clearly nearer than a line or a plane is."""
    cloud = Cloud.of(point_list(values), "circle", 2)
    heights = cloud.offsets @ fit.direction
    is_wall = heights.std() > _CLEARLY * fit.residual and cloud.spreads[2] < heights.std() / 2
    unbent = cloud.spreads[2] if is_wall else np.hypot(*cloud.spreads[1:])
    return bool(fit.residual <= _LOOSEST * fit.radius and fit.residual < 0.8 * unbent)


def _without_hubs(points: Points, axes: Array) -> Points:
    """Leave out the middle vertex of a fan, at one end or both: it lies on the axis, and not on the wall."""
    for axis in axes:
        distances = np.linalg.norm(cross(points, axis), axis=1)
        hubs = distances < _LOOSEST * np.median(distances)
        ring = distances[~hubs]
        if 0 < len(np.unique(points[hubs], axis=0)) <= 2 and len(ring) >= 5 and ring.min() > ring.max() / 3:
            return points[~hubs]
    return points


def _best_wall(cloud: Cloud) -> Wall:
    """A narrow strip hides its axis from the principal axes, so starts are tried all over the hemisphere."""
    points, axes = cloud.offsets, cloud.axes
    sample = points[np.random.default_rng(0).permutation(len(points))[:_SAMPLES]]
    best: dict[bool, Wall] = {}
    for drafts in (False, True):
        tried = sorted(
            (guessed(sample, each, drafts=drafts) for each in hemisphere(_DIRECTIONS)), key=lambda wall: wall.residual
        )
        starts = [*(guessed(sample, each, drafts=drafts) for each in axes), *tried[:_STARTS], *best.values()]
        walls = [refined(start, sample, drafts=drafts) for start in starts]
        told = [wall for wall in walls if abs(wall.draft) < _STEEPEST or _CLEARLY**2 * wall.residual < cloud.spreads[2]]
        wall = min(told or walls, key=lambda wall: wall.residual)
        best[drafts] = refined(wall, points, drafts=drafts)
    cylinder, cone = best.values()
    gain = (len(points) - 6) * (cylinder.residual**2 - cone.residual**2)
    return cone if gain > _SIGNIFICANT * cone.residual**2 and cylinder.residual > tolerances.EVALUATED else cylinder


def guessed(points: Points, axis: Vector3, *, drafts: bool = False) -> Wall:
    """The algebraic fit about one direction: `x² + y² = 2 a x + 2 b y + c`, and with draft `+ d h + e h²`."""
    sideways, heights = across(axis), points @ axis
    flat = points @ sideways.T
    terms = np.c_[2 * flat, heights[:, None] ** np.arange(3 if drafts else 1)]
    wall = Wall(np.linalg.lstsq(terms, (flat**2).sum(axis=1), rcond=None)[0][:2] @ sideways, axis, 0.0)
    distances = wall.measure(points)[1]
    radius, *draft = np.linalg.lstsq(heights[:, None] ** np.arange(2 if drafts else 1), distances, rcond=None)[0]
    return _scored(replace(wall, radius=radius, draft=sum(draft)), points)


def refined(wall: Wall, points: Points, *, tilts: bool = True, drafts: bool = False) -> Wall:
    """Gauss-Newton on the true distances, with steps halved until they help. The center stays level with the origin."""
    wall = _scored(wall, points)
    for _ in range(_STEPS):
        sideways, (heights, distances) = across(wall.axis), wall.measure(points)
        flat = (points - wall.center) @ sideways.T
        outward = flat / np.maximum(distances, tolerances.TINY)[:, None]
        leaning = outward * heights[:, None] + wall.draft * flat
        widening = heights + wall.misses(points) * wall.draft / np.hypot(1, wall.draft)
        slopes = np.c_[outward, leaning, np.ones(len(points)), widening]
        free = np.array([True, True, tilts, tilts, True, drafts])
        step = np.zeros(6)
        step[free] = np.linalg.lstsq(slopes[:, free], distances - wall.radius - wall.draft * heights, rcond=None)[0]
        trials = (_scored(_stepped(wall, step / 2**halvings, sideways), points) for halvings in range(6))
        better = next((trial for trial in trials if trial.residual < wall.residual), wall)
        wall, gain = better, wall.residual - better.residual
        if gain <= tolerances.FLAT * wall.residual + tolerances.DOUBLE:
            break
    return wall


def _stepped(wall: Wall, step: Array, sideways: Array) -> Wall:
    axis, center, draft = (
        normalized(wall.axis + step[2:4] @ sideways),
        wall.center + step[:2] @ sideways,
        wall.draft + step[5],
    )
    height = center @ axis
    return Wall(center - height * axis, axis, wall.radius + step[4] - draft * height, draft)


def _scored(wall: Wall, points: Points) -> Wall:
    return replace(wall, residual=float(np.sqrt(np.mean(wall.misses(points) ** 2))))
