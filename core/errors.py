"""The one family of errors that Any Axis raises."""


class AnyAxisError(ValueError):
    """Bad input, or a transform that cannot be applied exactly. The message is written for users."""


class SingularError(AnyAxisError):
    """The inverse of a transform that flattens space was asked for."""


class AmbiguousLayoutError(AnyAxisError):
    """A text holds a matrix, but does not say whether by rows or by columns."""
