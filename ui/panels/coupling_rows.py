"""The rows of the Joint panel that tell what drives a joint, and what it drives."""

import bpy
from bpy.types import UILayout

from ...core.description import decimal
from ...core.placement.transmissions import Ratio
from ...operators import fields
from ...scene.applying.jointing import controls
from ...scene.data import couplings, pins, trains, units
from ...scene.data.joints import Joint
from ...scene.data.trains import Trains


def draw(layout: UILayout, joint: Joint) -> None:
    """A follower's own value cannot be set or keyed, so its root's is shown too."""
    control, root, all_trains = controls.control_of(joint), trains.root_of(joint), Trains()
    if root != joint:
        slider = fields.split(layout.column())
        slider.use_property_decorate = True
        slider.prop(root.empty, root.path, index=2, text=root.empty.name, translate=False)
    led = [each.follower for each in all_trains.led_by(control) if each.follower != joint]
    if couplings.is_coupled(control):
        _removable(layout, _follows(control))
    elif any(map(pins.is_for_a_loop, led)):
        _removable(layout, "Leads a loop")
    elif led:
        layout.label(text=f"Leads {', '.join(each.empty.name for each in led)}", icon="DRIVER", translate=False)
    if opening := max((pin.opening() for pin in pins.pins_of(all_trains.members(joint))), default=0):
        alert = layout.column(align=True)
        alert.label(text=f"The loop is open by {units.length(bpy.context.scene, opening)}", icon="ERROR")
        alert.operator("any_axis.solve_loop")
    if not couplings.driver_of(control):
        layout.operator("any_axis.couple_joint", text="Couple to...")


def _follows(joint: Joint) -> str:
    coupling = couplings.coupling_of(joint)
    if coupling is None:
        return "Its coupling does not work"
    if isinstance(ratio := coupling.transmission, Ratio):
        return f"{decimal(ratio.slope)} × {coupling.leader.empty.name}"
    return f"Loop of {coupling.leader.empty.name}"


def _removable(layout: UILayout, text: str) -> None:
    row = layout.row(align=True)
    row.label(text=text, icon="DRIVER", translate=False)
    row.operator("any_axis.couple_joint", text="", icon="X").clear = True
