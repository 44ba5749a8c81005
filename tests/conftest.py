"""Tests run in real Blender, against the zip as Blender builds and installs it. Those of `core` also run without."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent
HAS_BLENDER = importlib.util.find_spec("bpy") is not None

if HAS_BLENDER:
    import scratch

    ARCHIVE = scratch.install()
else:  # The checkout is the package, whatever its folder is called.
    spec = importlib.util.spec_from_file_location("any_axis", ROOT / "__init__.py")
    sys.modules["any_axis"] = importlib.util.module_from_spec(spec)


def pytest_report_header():
    return f"Blender {scratch.bpy.app.version_string}" if HAS_BLENDER else "without Blender"


@pytest.fixture
def archive():
    return ARCHIVE


@pytest.fixture(autouse=True)
def empty_file(request):
    if not request.path.is_relative_to(ROOT / "tests/core"):
        scratch.bpy.ops.wm.read_homefile(use_empty=True)
        assert scratch.bpy.context.tool_settings  # See `compat.depsgraph`: Rigify and glTF would meet the last scene.


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    """Leave without Python's teardown: Blender never lets go of what the tests registered, and then the wheel hangs."""
    status = yield
    if not HAS_BLENDER:
        return status
    shutil.rmtree(scratch.PROFILE, ignore_errors=True)
    sys.stdout.flush()
    os._exit(int(status))
