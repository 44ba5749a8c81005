"""What `make test-ui` runs."""

import driver
import test_contact
import test_guide
import test_handles
import test_interruptions
import test_jobs
import test_joint_tool
import test_looks
import test_mate
import test_measure
import test_mouse
import test_overlay
import test_patterns
import test_picks
import test_readme
import test_tool

modules = (test_readme, test_mouse, test_picks, test_handles, test_tool, test_overlay, test_interruptions, test_guide)
modules += (test_jobs, test_mate, test_measure, test_contact, test_joint_tool, test_patterns, test_looks)
driver.run([case for module in modules for name, case in vars(module).items() if name.startswith("test_")])
