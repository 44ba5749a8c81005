"""Run a script of tests/window in a real Blender window, with the zip installed in a throwaway profile.

Usage: window.py SCRIPT [NAME ...]. Blender is $BLENDER, or the one on the PATH. Screenshots go to build/window.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCREEN = (1600, 1000)


def main(script, *names):
    blender = shutil.which(os.environ.get("BLENDER") or "blender")
    if not blender:
        sys.exit("Found no Blender. Put version 4.2 or later on the PATH, or set BLENDER to it")
    virtual = ["xvfb-run", "-a", "-s", "-screen 0 {}x{}x24".format(*SCREEN)] if shutil.which("xvfb-run") else []
    with tempfile.TemporaryDirectory(prefix="any-axis-") as profile:
        options = {"cwd": ROOT, "env": os.environ | {"BLENDER_USER_RESOURCES": profile}}
        archive = Path(profile, "any_axis.zip")
        for command in (["build", "--output-filepath"], ["install-file", "-r", "user_default", "--enable"]):
            subprocess.run([blender, "--command", "extension", *command, archive], check=True, **options)
        start = f"import sys; sys.path += [{str(ROOT / 'tests/window')!r}, {str(ROOT / 'tools')!r}]; import {script}"
        window = ["--enable-event-simulate", "--window-geometry", "0", "0", *map(str, SCREEN)]
        command = [*virtual, blender, *window, "--python-exit-code", "1", "--python-expr", start, "--", *names]
        output = []
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options) as run:
            for line in run.stdout:
                print(line, end="", flush=True)
                output.append(line)
    # Blender prints an exception in a panel, a handler or a timer, and carries on.
    troubles = [line for line in output if "Traceback" in line or line.startswith(("FAILED", "rna_ui"))]
    if run.returncode or troubles or not any(" passed" in line for line in output):
        sys.exit(f"The window run failed: exit code {run.returncode}, {len(troubles)} tracebacks and failures")


if __name__ == "__main__":
    main(*sys.argv[1:])
