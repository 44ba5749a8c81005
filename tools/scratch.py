"""Build the zip with Blender's own builder, and install it in a throwaway profile of the bpy wheel."""

import atexit
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MODULE = "bl_ext.user_default.any_axis"

PROFILE = Path(tempfile.mkdtemp(prefix="any-axis-"))
atexit.register(shutil.rmtree, PROFILE, ignore_errors=True)
os.environ["BLENDER_USER_RESOURCES"] = str(PROFILE)  # Blender reads it once, when it is imported.

import bpy  # noqa: E402


def builder(*arguments):
    script = Path(bpy.utils.system_resource("SCRIPTS"), "addons_core/bl_pkg/cli/blender_ext.py")
    subprocess.run([sys.executable, script, *arguments], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def build(folder):
    """Validate the manifest and build the zip; return its path."""
    folder.mkdir(parents=True, exist_ok=True)
    archive = folder / "any_axis.zip"
    builder("validate")
    builder("build", "--output-filepath", archive)
    builder("validate", archive)
    return archive


def install(folder=PROFILE):
    """Build, install and enable the extension. `import any_axis` then gives the installed copy."""
    archive = build(folder)
    bpy.ops.extensions.package_install_files(filepath=str(archive), repo="user_default", enable_on_install=True)
    importlib.import_module(MODULE)
    for name, module in list(sys.modules.items()):
        if name.startswith(MODULE):
            sys.modules["any_axis" + name.removeprefix(MODULE)] = module
    return archive


if __name__ == "__main__":
    print(build(ROOT / "dist"))
