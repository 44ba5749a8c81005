"""Copy or save the worked solution of what the Steps panel shows."""

from pathlib import Path
from typing import Any

from bpy.props import EnumProperty
from bpy.types import Context, Event

from ..core.derivation import derivation
from ..scene.data import arrays
from ..scene.settings import lesson
from ..scene.settings.parameters import FRESH
from ..scene.settings.store import settings_of
from ..scene.transient import Slot
from . import fields
from .matrix_files import Saving
from .reporting import Reporting, is_given

_SUFFIXES = {"TEXT": ".txt", "MARKDOWN": ".md", "LATEX": ".tex"}
_last_saved: Slot[str] = Slot(outlives_undo=True)


class _Writing(Reporting):
    bl_options = set()

    format: EnumProperty(
        name="Format",
        items=[
            ("TEXT", "Text", "Write plain text, for a font whose letters are all as wide", 0),
            ("MARKDOWN", "Markdown", "Write Markdown with formulas, for notebooks and course pages", 1),
            ("LATEX", "LaTeX", "Write a whole LaTeX document", 2),
        ],
        **FRESH,
    )

    def spelled(self, context: Context) -> str:
        arrays.update()
        return derivation(lesson.current(context).transform, settings_of(context.scene).steps.points, self.format)


class ANY_AXIS_OT_solution_copy(_Writing):
    """Copy the worked solution: what is given, each step with its reason, and the product"""

    bl_idname = "any_axis.solution_copy"
    bl_label = "Copy Worked Solution"

    def run(self, context: Context) -> list[str]:
        context.window_manager.clipboard = self.spelled(context)
        return ["Copied the worked solution"]


class ANY_AXIS_OT_solution_save(Saving, _Writing):
    """Save the worked solution as text, Markdown or LaTeX"""

    bl_idname = "any_axis.solution_save"
    bl_label = "Save Worked Solution"

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.filepath = self.filepath or str(Path(_last_saved.value or "solution").with_suffix(_SUFFIXES[self.format]))
        return super().invoke(context, event)

    def draw(self, context: Context) -> None:
        if is_given(self, "format"):
            fields.split(self.layout).prop(self, "format")
        else:
            self.layout.label(text="End the name in .txt, .md or .tex")

    def check(self, context: Context) -> bool:
        """In the file browser, the name's ending follows the format."""
        before, suffix = self.filepath, Path(self.filepath).suffix
        if is_given(self, "format") and suffix in _SUFFIXES.values():
            self.filepath = before.removesuffix(suffix) + _SUFFIXES[self.format]
        return bool(self.filepath != before)

    def run(self, context: Context) -> list[str]:
        if not is_given(self, "format"):
            suffix = Path(self.filepath).suffix.lower()
            self.format = next((name for name, own in _SUFFIXES.items() if own == suffix), "TEXT")
        notes = self.save(self.spelled(context))
        _last_saved.value = self.filepath
        return notes


CLASSES = (ANY_AXIS_OT_solution_copy, ANY_AXIS_OT_solution_save)
