"""The manual's examples run, and its reference is complete."""

import re

import bpy
import pytest
from scenes import ops
from scratch import ROOT

from any_axis import core

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = {
    f"{page.stem} {count}": code
    for page in PAGES
    for count, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL), 1)
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_in_the_default_scene_and_prints_what_it_says(name, capsys):
    bpy.ops.wm.read_homefile()
    exec(EXAMPLES[name], {})
    promised = re.findall(r"^ *print\(.*\)  # (.*)", EXAMPLES[name], re.MULTILINE)
    printed = capsys.readouterr().out.splitlines()
    assert promised and [line for line in printed if line in promised] == promised


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_scripting_reference_names_all_that_is_public():
    words = set(re.findall(r"\w+", (ROOT / "docs/scripting.md").read_text(encoding="utf-8")))
    names = [name for name in dir(ops) if name not in ("hover", "hover_through", "end_mate")]  # They serve the tools.
    properties = [prop for name in names for prop in getattr(ops, name).get_rna_type().properties]
    public = {prop.identifier for prop in properties if not prop.description.startswith("Internal")}
    assert {*core.__all__, *names, *public} - {"rna_type", "check_existing"} <= words
