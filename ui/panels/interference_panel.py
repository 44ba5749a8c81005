"""The list that Find Interference leaves. The panel shows only while there is one."""

from bpy.types import Context, UILayout

from ...scene.contact import findings
from .widgets import Sidebar, paragraph


def draw_find(layout: UILayout) -> None:
    row = layout.row(align=True)
    row.operator("any_axis.find_interference")
    row.operator("any_axis.find_interference", text="", icon="TIME").all_frames = True


class ANY_AXIS_PT_interference(Sidebar):
    bl_label = "Interference"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return findings.current(context) is not None

    def draw_header_preset(self, context: Context) -> None:
        self.layout.operator("any_axis.clear_interference", text="", icon="X", emboss=False)

    def draw(self, context: Context) -> None:
        layout, found = self.layout, findings.current(context)
        if found.over_frames:
            paragraph(layout, context, found.first_in_words())
        column = layout.column(align=True)
        for index, finding in enumerate(found.listed):
            row = column.split(factor=0.6, align=True)
            is_elsewhen = found.over_frames and finding.frame != context.scene.frame_current
            row.active = is_elsewhen or finding.holds()
            names = ", ".join(party.name for party in finding.parties)
            depth = finding.depth_in_words(context.scene)
            for text in (names, f"From {finding.first_frame}" if found.over_frames else depth):
                row.operator(
                    "any_axis.view_interference", text=text, translate=False, depress=index == found.active
                ).index = index
        if more := len(found.rows) - len(found.listed):
            layout.label(text=f"And {more:,} more, less deep")
        layout.operator("any_axis.find_interference", text="Find Again").all_frames = found.over_frames


CLASSES = (ANY_AXIS_PT_interference,)
