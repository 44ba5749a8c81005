"""Every number that decides what a click recognizes, with its unit and its reason."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Thresholds:
    """The noise that several are relative to is `Topology.noise`."""

    # Edges and facets
    straight_angle: float = math.radians(0.05)
    """Radians. A dihedral angle below this is no bend."""
    gentle_angle: float = math.radians(50)
    """Radians. Round things bend by less at each step, so they have eight sides or more."""
    coarsest_step: float = math.radians(32)
    """Radians. An open arc with larger steps is a row of chamfers; a quarter round in three has steps of 30°."""
    sharp_angle: float = math.radians(20)
    """Radians. From this dihedral angle on, the mouse finds the edge rather than the surface."""
    finest_step: float = math.radians(1)
    """Radians. A facet with one neighbor that bends by less may be the last step of a curve."""
    storage_roundings: int = 32
    """Ratio. A mesh's noise is this many times the rounding of one stored coordinate."""
    exact_tilt: float = 1 / 8
    """Share of the tilt that noise allows. Facets that only storing has rounded are coplanar within it."""
    largest_seed_tilt: int = 40
    """Multiple of `straight_angle`. A sliver's normal is noisy, but may not loosen the test beyond this."""
    coplanar_area: float = 2 / 3
    """Share of the area. A facet that is exactly coplanar over this much is flat."""
    fading_tilt: int = 3
    """Multiple of the coplanar tolerance. A neighbor that is tilted by less is no clear end of a facet."""
    fading_neighbors: int = 4
    """Triangles. A quad has this many neighbors, so only more of them mark a scrap of a curve."""
    like_width: float = 4.0
    """Ratio. The facets of one curved face differ in width by less."""
    same_step: int = 2
    """Ratio. A facet that leans from a curve within this of the curve's own facets is its next step."""
    most_corners: int = 7
    """Directions of its border. A facet with more is no triangle or quad of a curved face."""
    large_region: int = 400
    """Triangles. A ragged facet of more is a plane, and a round region of more is no scrap."""
    chamfer_normals: int = 3
    """Distinct normals. A neighborhood with no more is a few planes, not a curve."""
    chamfer_neighborhood: int = 40
    """Triangles beyond a facet, among which those normals are counted."""

    # Seeds
    seed_reach: int = 400
    """Triangles around the click, from which seed patches are cut."""
    short_strip: int = 8
    """Vertices of three quads: the least patch that fixes a cone."""
    strip: int = 11
    """Vertices of a patch along a strip: a few more than a cone has unknowns."""
    disc: int = 18
    """Vertices of a round patch: enough for both curvatures of a torus."""
    row_of_quads: int = 5
    """Quads in a row, which seed one band of a lathed part."""
    wrong_side_cost: float = 20.0
    """Cost in Dijkstra's search, for a triangle on the wrong side: as much as a long way round."""
    promising_residual: float = 0.3
    """Share of a plane's residual. A second start that fits worse is not refined."""
    converged_residual: float = 1 / 50
    """Share of the noise that float32 alone leaves. A fit that near needs no more work."""
    exact_residual: float = 1 / 2
    """Share of the noise. A fit within it is exact."""
    torus_reach: int = 200
    """Triangles around a region, among which a torus is seeded."""
    torus_starts: int = 4
    """Seeds that are tried among those."""
    neighbor_rounds: int = 6
    """Rounds of seeds for the face beside a plane. A free-form neighbor would take them all, in vain."""
    loose_patches: tuple[int, ...] = (40, 300, 2500)
    """Triangles. Noisier surfaces need larger patches, so these are tried in turn."""

    # Region growing
    inlier_ranges: tuple[tuple[float, float], ...] = ((1 / 4, 2), (8, 8))
    """Multiples of the noise: the least and most inlier tolerance, in two passes. CAD places an edge's vertices less
    exactly."""
    inlier_deviations: int = 8
    """Multiple of the residual. The inlier tolerance is wide, as a fit to a few points flatters them."""
    refits: int = 6
    """Rounds of growing and fitting again. A true face has stopped growing by then."""
    most_fitted: int = 600
    """Points of a region that are fitted. More only cost time."""

    # Support
    spare_points: int = 3
    """Vertices beyond the unknowns. Fewer lie on a surface by chance."""
    most_in_a_facet: int = 6
    """Triangles. More in one plane are a flat that was cut into a ball or a ring."""
    least_levels: int = 4
    """Rulings or rings. Any three rulings lie on a cylinder, and any three rings on a torus."""
    few_levels: int = 8
    """Rulings or rings. Symmetry alone puts fewer on a circle, so their steps must be even."""
    even_steps: float = 1.35
    """Ratio within which steps are even."""
    uneven_step: float = 3.0
    """Ratio. Among many steps, one may be this much larger."""
    fine_step: float = math.radians(16)
    """Radians. Among many steps, a smaller one is no flat, however small the others are."""
    single_band: float = 1 / 4
    """Share of the vertices that are interior. One band has no more, by chance."""
    doubly_curved: float = 1 / 15
    """Share of the vertices that are interior. Any two rings lie on a sphere, so some must be."""
    flattest_cap: float = math.radians(3)
    """Radians. A few vertices that span less lie on a ball by symmetry, as in the side of a subdivided box."""
    slice_border: float = 0.2
    """Share of the border with congruent triangles beyond it. More marks one slice of a bent tube."""
    border_contrast: float = 8.0
    """Multiple of the inlier tolerance. Beyond the border of a true face, points miss by more."""
    fading_border: float = 0.3
    """Share of the border. Along more, the mesh only just leaves a surface that is not its own."""
    white_noise: float = 0.8
    """Ratio of the deviation between neighbors' residuals to their own. Above it, they are noise."""

    profile_stages: tuple[int, ...] = (12_000, 50_000, 200_000, 800_000)
    """Triangles. A growing sheet is tested at each of these, so that a free-form one costs little."""
    profile_miss: float = math.radians(3)
    """Radians. The normals of a subdivided octagon miss its axis by less; those of an oval or a scan, by more."""

    # Choosing
    richer_advantage: int = 3
    """Ratio of residuals. The next richer shape is the true one if it fits the same vertices so much better."""
    shape_advantage: float = 1.3
    """Ratio of residuals. A plainer shape is preferred unless another fits so much better."""
    scrap_border: float = 1 / 4
    """Share of the border that goes on smoothly. With more, a small region may be a piece of a torus."""
    roughest_scan: float = 0.04
    """Share of the radius. A scan whose residual is larger is not round."""
    plane_advantage: int = 4
    """Ratio of residuals. A loose fit must be so much better than a plane's."""
    noisy_arc: float = math.tau / 4.5
    """Radians. Under noise, an arc this wide tells a circle from other curves."""
    least_taper: float = math.radians(0.5)
    """Radians. A wall that leans by less has no narrow end to speak of. A taper pin's leans by 0.57°."""

    # Doubt
    most_axis_error: float = math.radians(0.25)
    """Radians. An axis whose standard error is larger is in doubt."""
    steady_miss: int = 3
    """Roundings of one stored coordinate. A smaller residual is no sign of another shape."""
    surrounded_border: float = 0.9
    """Share of the border that goes on smoothly. With more, a few vertices fit a wall by chance."""
    crisp_border: float = 0.1
    """Share of the border. With less that is smooth, or that fades, a loose fit ends clearly."""

    # Rims
    rim_curvature: float = 0.2
    """Share by which the curvature of a rim may vary from step to step."""
    rim_facing: float = 0.2
    """Cosine. A face whose normal is nearer to the rim's axis tells which way is out."""
    rim_step_ratio: int = 4
    """Ratio. Neighboring steps of a rim differ in length by less."""
    least_rim_steps: int = 4
    """Edges. Any three points lie on a circle, and so do a trapezoid's four."""

    # Bores
    like_radius: float = 0.01
    """Share of the radius. Holes that differ by less are of one size."""
    like_axis: float = 0.05
    """Share of the radius. Parallel axes that are less far apart are one."""
    ruling_lean: float = math.radians(12)
    """Radians. The long edges of a wall lean from its axis by less, and those of a chamfer by more."""
    least_bore_span: float = math.radians(130)
    """Radians. The inner rulings of a slot's end cover more, and those of a fillet in a corner less."""
    most_bore_edges: int = 5000
    """Edges of one sheet, the longest, among which walls are sought. A sheet with more is free-form."""

    # Hovering
    hover_budget: int = 600_000
    """Triangles that a hover may visit: about half a second."""
    smallest_sheet: int = 1000
    """Triangles. A smaller free-form sheet may well hold other faces, so it is not skipped."""
    largest_sheet: int = 30_000
    """Triangles around a vain search that hovers then skip."""
    sheet_area_ratio: int = 16
    """Ratio. The triangles of one sheet differ in area by less."""


THRESHOLDS = Thresholds()
