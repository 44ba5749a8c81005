"""The zip, the pip package, the layers, and what disabling leaves behind."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import bpy
import icon
import numpy as np
import pytest
from scratch import MODULE, ROOT

LAYERS = ["core", "scene", "operators", "ui"]
ROOMS = {
    "core": ["mesh", "primitives", "recognition", "registration", "placement", "carrying", "text"],
    "scene": ["data", "applying", "settings", "picking", "contact"],
}


def imports(path):
    """What a module imports, by dotted names; the project's own start at the top folder."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            yield from (".".join(filter(None, [*package, node.module, alias.name])) for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    blenders = {"bpy", "bmesh", "mathutils", "bpy_extras", "gpu", "gpu_extras", "blf", "bl_ui"}
    allowed = {*LAYERS[: LAYERS.index(layer) + 1], *sys.stdlib_module_names, "numpy"}
    for path in (ROOT / layer).rglob("*.py"):
        tops = {name.partition(".")[0] for name in imports(path)}
        assert tops <= allowed | (set() if layer == "core" else blenders), path


@pytest.mark.parametrize("layer", ROOMS)
def test_imports_point_one_way_between_rooms(layer):
    """What lies in no room comes before all of them. Only the layer's public names gather from everywhere."""
    rooms = ROOMS[layer]
    for path in set((ROOT / layer).rglob("*.py")) - {ROOT / layer / "__init__.py"}:
        own = path.relative_to(ROOT).parts[1]
        later = rooms[rooms.index(own) + 1 :] if own in rooms else rooms
        assert not {name.split(".")[1] for name in imports(path) if name.startswith(f"{layer}.")} & set(later), path


def test_scene_holds_only_its_rooms_and_each_folder_says_what_belongs_in_it():
    assert {path.name for path in (ROOT / "scene").iterdir()} - {"__pycache__"} == {
        *ROOMS["scene"],
        "__init__.py",
        "transient.py",
    }
    for folder in {path.parent for layer in LAYERS for path in (ROOT / layer).rglob("*.py")}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8"))), folder


def test_the_interface_draws_marks_and_imports_no_gesture():
    for path in (ROOT / "ui").rglob("*.py"):
        assert not [name for name in imports(path) if name.startswith("operators.gestures")], path


def test_the_zip_holds_the_extension_and_no_more(archive):
    tops = {name.partition("/")[0] for name in zipfile.ZipFile(archive).namelist()}
    assert tops == {*LAYERS, "__init__.py", "blender_manifest.toml", "LICENSE", "README.md"}


def test_the_repositorys_own_zip_installs(tmp_path):
    """As Download ZIP makes it: everything, inside one folder."""
    shutil.copytree(
        ROOT, tmp_path / "any-axis-main", ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__")
    )
    archive = shutil.make_archive(tmp_path / "download", "zip", tmp_path, "any-axis-main")
    script = (
        "import bpy, os;"
        f"bpy.ops.extensions.package_install_files(filepath={archive!r}, repo='user_default', enable_on_install=True);"
        "bpy.ops.any_axis.translate(offset=(1, 2, 3)); print(*bpy.context.object.location, flush=True); os._exit(0)"
    )
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path / "profile")}
    (tmp_path / "profile").mkdir()
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).endswith("1.0 2.0 3.0\n")


@pytest.mark.parametrize("scheme", ["", "git+file://"])
@pytest.mark.slow
def test_pip_installs_a_core_that_needs_no_blender(scheme, tmp_path):
    checkout = tmp_path / "checkout"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__"))
    (checkout / "core/new_room").mkdir()
    (checkout / "core/new_room/__init__.py").touch()
    for command in ("init", "add .", "-c user.name=Test -c user.email=test@example.org commit -m Test"):
        subprocess.run(["git", *command.split()], cwd=checkout, check=True, capture_output=True)
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", tmp_path / "site"]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, f"{scheme}{checkout}"], cwd=tmp_path, check=True)
    version = tomllib.loads((ROOT / "blender_manifest.toml").read_text())["version"]
    assert (tmp_path / f"site/any_axis-{version}.dist-info").is_dir()
    for layer in LAYERS:
        installed, source = (
            sorted(p.name for p in (top / layer).rglob("*.py")) for top in (tmp_path / "site/any_axis", checkout)
        )
        assert installed == source
    script = (
        "import sys; sys.modules['bpy'] = sys.modules['mathutils'] = None; from any_axis import core;"
        "print(*core.rotation((1, 0, 0), (0, 0, 1), 3.141592653589793 / 2).apply((0, 0, 0)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path / "site", text=True)
    assert np.array(printed.split(), float).tolist() == [1, -1, 0]


def test_the_icons_and_theme_colors_exist_in_this_blender():
    """The window tests see only one version of Blender."""
    source = "".join(path.read_text(encoding="utf-8") for layer in LAYERS[2:] for path in (ROOT / layer).rglob("*.py"))
    icons = re.findall(r'icon="(\w+)"', source) + re.findall(r'"((?:MOUSE|EVENT)_\w+)"', source)
    known = bpy.types.UILayout.bl_rna.functions["label"].parameters["icon"].enum_items.keys()
    assert icons and set(icons) <= set(known)
    theme = bpy.context.preferences.themes[0]
    colors = re.findall(r"\bcolors\.(\w+)", source)
    assert colors and all(len(getattr(theme.user_interface, name)) == 3 for name in colors)


def traces():
    handlers = [each for group in bpy.app.handlers if isinstance(group, list) for each in group]
    menus = [
        getattr(bpy.types, name)
        for name in dir(bpy.types)
        if name.startswith(("VIEW3D_MT_transform", "VIEW3D_MT_object"))
    ]
    entries = [each for menu in menus for each in getattr(menu.draw, "_draw_funcs", ())]
    return [
        *(each for each in handlers + entries if each.__module__.startswith(MODULE)),
        *(name for name in dir(bpy.types) if name.startswith("ANY_AXIS")),
        *(
            each
            for each in bpy.types.PropertyGroup.__subclasses__()
            if "AnyAxis" in each.__name__ and each.is_registered
        ),
        *(name for name in ("any_axis",) if hasattr(bpy.types.Scene, name)),
    ]


def test_disabling_leaves_nothing_behind_and_loses_no_settings():
    bpy.context.scene.any_axis.rotate.slide = 2
    count = len(traces())
    bpy.ops.preferences.addon_disable(module=MODULE)
    try:
        assert traces() == []
    finally:
        bpy.ops.preferences.addon_enable(module=MODULE)
    assert len(traces()) == count > 40 and bpy.context.scene.any_axis.rotate.slide == 2


@pytest.mark.skipif(
    bpy.app.version < (4, 5), reason="This wheel crashes on exit after any property group with a method"
)
def test_a_script_that_only_enables_the_extension_ends_cleanly():
    script = f"import bpy; bpy.ops.preferences.addon_enable(module={MODULE!r}); assert bpy.context.scene.any_axis"
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


def test_the_tools_icon_is_what_its_script_makes(archive):
    for name, make in icon.ICONS.items():
        assert zipfile.ZipFile(archive).read(f"ui/viewport/{name}") == make()
