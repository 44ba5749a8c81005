"""What `make test-ui` runs: each case of each test file in this folder."""

from importlib import import_module
from pathlib import Path

import driver

modules = [import_module(path.stem) for path in sorted(Path(__file__).parent.glob("test_*.py"))]
driver.run([case for module in modules for name, case in vars(module).items() if name.startswith("test_")])
