# Each target makes the environment that it needs. BPY chooses the Blender wheel: 4.2, 4.5 or 5.3.
BPY ?= 4.5
PYTHON ?= $(if $(filter 5.%,$(BPY)),python3.13,python3.11)
WHEEL = .venv-$(BPY)
WINDOW = python3 tools/window.py

.PHONY: demo test test-core test-slow test-many zip lint test-ui bench bench-ui pictures
.PRECIOUS: .venv-%/ready

demo: $(WHEEL)/ready
	$(WHEEL)/bin/python tools/demo.py

test: $(WHEEL)/ready
	$(WHEEL)/bin/python -m pytest -n auto --dist worksteal -m "not slow"

test-core: .venv-core/ready
	.venv-core/bin/python -m pytest -n auto -m "not slow" tests/core

test-slow: $(WHEEL)/ready
	$(WHEEL)/bin/python -m pytest -n auto --dist worksteal -m slow

test-many: $(WHEEL)/ready
	SEEDS="$(or $(SEEDS),0 2000)" $(WHEEL)/bin/python -m pytest -n auto -q -m '' tests/scene/applying/test_random_*.py

zip: $(WHEEL)/ready
	$(WHEEL)/bin/python tools/scratch.py

# mypy names a package after its folder, which a clone need not be called.
lint: .venv-lint/ready
	.venv-lint/bin/ruff check .
	.venv-lint/bin/ruff format --check .
	ln -sfn .. .venv-lint/any_axis
	cd .venv-lint && bin/mypy --config-file ../pyproject.toml $(addprefix any_axis/,__init__.py core scene operators ui)

bench: $(WHEEL)/ready
	$(WHEEL)/bin/python tools/bench.py $(ARGS)

# These three need Blender itself: $BLENDER, or the one on the PATH.
test-ui:
	$(WINDOW) cases $(ARGS)

bench-ui:
	$(WINDOW) redraw_bench $(ARGS)

pictures:
	$(WINDOW) pictures $(ARGS)

.venv-%/ready: tools/requirements/%.txt tools/requirements/tests.txt
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/python -m pip install --quiet -r $<
	touch $@
