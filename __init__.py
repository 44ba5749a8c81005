"""Any Axis: exact transforms about any axis or plane.

Blender is imported on registration only, so that `any_axis.core` works without it.
"""


def register() -> None:
    """Add the settings, operators and interface to Blender."""
    from . import operators, ui

    operators.register()
    ui.register()


def unregister() -> None:
    """Take away everything that `register` added."""
    from . import operators, ui

    ui.unregister()
    operators.unregister()
