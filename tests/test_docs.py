"""The manual's examples run, and its reference is complete."""

import re
from collections import defaultdict

import bpy
import pytest
from scenes import ops
from scratch import ROOT

from any_axis import core, scene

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


def scripting_rows():
    """The rows of its tables, by each name in their first cell."""
    rows = re.findall(r"^\| (.*?) \| (.*) \|$", (ROOT / "docs/scripting.md").read_text(encoding="utf-8"), re.MULTILINE)
    found = defaultdict(set)
    for names, text in rows:
        for name in re.findall(r"`(\w+)`", names):
            found[name] |= set(re.findall(r"\w+", text))
    return found


def properties_of(name):
    properties = getattr(ops, name).get_rna_type().properties
    return {each.identifier for each in properties if not each.description.startswith("Internal")}


@pytest.mark.parametrize("name", sorted(set(dir(ops)) - {"hover", "hover_through", "end_mate"}))
def test_each_operator_has_a_row_that_names_its_own_properties(name):
    """The three that are left out only serve the tools."""
    rows = scripting_rows()
    shared = set(rows) - set(dir(ops))
    assert name in rows
    assert properties_of(name) - {"rna_type", "check_existing"} <= rows[name] | shared
    assert ("origin" in properties_of(name)) == (name in rows["origin"])


def test_the_scripting_reference_names_all_of_core_and_scene():
    words = set(re.findall(r"\w+", (ROOT / "docs/scripting.md").read_text(encoding="utf-8")))
    assert {*core.__all__, *scene.__all__} <= words
