"""Every tolerance that float32 forces on us. Each is relative to the size of what is compared."""

import numpy as np

EPSILON = float(np.finfo(np.float32).eps)
"""The step between neighboring float32 values at 1: about 1.2e-7."""

STORED = 4 * EPSILON
"""A stored value that has been through one product with a matrix: four terms, each rounded once."""

FLAT = 8 * EPSILON
"""A volume, or a w, this small beside its terms has no sign that can be trusted: three stored axes make it."""

COMPOSED = 16 * EPSILON
"""A matrix that Blender has multiplied together from parent, parent inverse, deltas and channels: four products."""

SHEAR = 2 * COMPOSED
"""Less shear than this is rounding. Comparing two axes of a composed matrix meets the error of both."""

EVALUATED = 10 * COMPOSED
"""What has been through constraints or modifiers, which go to world space and back several times."""

SOLVED = 10 * EVALUATED
"""What an iterative solver, such as IK, gives for the same problem in another place."""

THIN = 1e-3
"""An axis this much shorter than the longest has lost half its digits, so its direction is not relied on."""

NEGLIGIBLE = EPSILON / 16
"""Less than storing could show: a channel that would change by less is not written, so that 0 stays 0."""

DOUBLE = 1e-12
"""The noise of a few thousand float64 operations; for telling an exact zero from a small number."""

SINGULAR = 1e-14
"""A float64 determinant this small beside its terms is their rounding."""

TINY = 1e-300
"""Stands in for a divisor of zero."""

CANCELLATION = 8
"""A float32 sum whose terms are this much larger than its result loses three bits. Beyond it, use float64."""
