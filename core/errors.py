"""The one family of errors that Any Axis raises, and its warning."""


class AnyAxisError(ValueError):
    """Bad input, or a transform that cannot be applied exactly. The message is written for users."""


class InexactError(AnyAxisError):
    """A transform would leave something off, and could be applied all the same."""


class SingularError(AnyAxisError):
    """The inverse of a transform that flattens space was asked for."""


class AmbiguousLayoutError(AnyAxisError):
    """A text holds a matrix, but does not say whether by rows or by columns."""


class AnyAxisWarning(UserWarning):
    """A result is given, but is in doubt: a text may be meant otherwise, or a mate is missed."""
