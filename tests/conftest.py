"""Every test runs in real Blender, against the zip as Blender builds and installs it."""

import os
import shutil
import sys

import pytest
import scratch
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

ARCHIVE = scratch.install()


def pytest_report_header():
    return f"Blender {scratch.bpy.app.version_string}"


@pytest.fixture
def archive():
    return ARCHIVE


@pytest.fixture(autouse=True)
def empty_file(request):
    if request.path.parent.name != "core":
        scratch.bpy.ops.wm.read_homefile(use_empty=True)
        assert scratch.bpy.context.tool_settings  # See `compat.depsgraph`: Rigify and glTF would meet the last scene.


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    """Leave without Python's teardown: Blender never lets go of what the tests registered, and then the wheel hangs."""
    status = yield
    shutil.rmtree(scratch.PROFILE, ignore_errors=True)
    sys.stdout.flush()
    os._exit(int(status))
