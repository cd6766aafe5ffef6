# Every target sets up what it needs in .venv, and compiles only what changed.
PYTHON ?= python3
OUT ?= out/demo
AGAINST ?= $(if $(shell git status --porcelain 2>/dev/null),HEAD,HEAD~1)
BIN := .venv/bin
ROOTS := kernels framework plugins
SOURCES := $(shell find $(ROOTS) \( -name '*.pyx' -o -name '*.pxd' \) -not -path '*/templates/*')
LIST_NEEDS := import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
	print(*p["build-system"]["requires"], *p["project"]["dependencies"], sep="\n")

.PHONY: demo test docs reference pictures experiments checked sanitize coverage bench lint build clean

demo: build
	$(BIN)/runcut plan sample:electric-town --out $(OUT) --time-limit 20

test: build .venv/.dev
	$(BIN)/pytest -q -rfEs -n auto --maxprocesses 4 --dist worksteal $(ARGS)

docs: build .venv/.docs
	rm -rf build/site
	$(BIN)/sphinx-build -q --fail-on-warning --fresh-env -d build/doctrees docs build/site
	@echo "Open build/site/index.html"

reference pictures: build .venv/.dev
	$(BIN)/python -m tools.$@

experiments: build
	rm -rf build/experiments
	for file in configs/experiments/*.yaml; do \
		$(BIN)/runcut run $$file --brief --workers 2 --out build/experiments/$$(basename $$file .yaml) || exit; done

# These three build a second copy of the packages, in a folder of build/, and test that copy.
# A failed check in a noexcept function cannot be raised, and would be a mere warning.
checked sanitize coverage: .venv/.installed .venv/.dev
	mkdir -p build/$@/lib && find build/$@/lib -type f -not -name '*.so' -delete
	$(COMPILE_WITH) RUNCUT_CHECKED=1 RUNCUT_OPTIMIZE=$(or $(RUNCUT_OPTIMIZE),1) RUNCUT_C_FOLDER=build/$@/c \
		$(BIN)/python setup.py -q build --build-base build/$@ --build-lib build/$@/lib
	$(RUN_WITH) RUNCUT_TESTED_BUILD="$(CURDIR)/build/$@/lib" PYTHONPATH="$(CURDIR)/build/$@/lib" \
		$(BIN)/pytest -q -rfEs -W error::pytest.PytestUnraisableExceptionWarning $(SELECT) $(ARGS)
	$(REPORT)

coverage: COMPILE_WITH = find build/$@ -name '*.gcda' -delete; RUNCUT_COVERAGE=1
coverage: SELECT = -n auto --cov=build/coverage/lib --cov-branch --cov-report=term-missing:skip-covered
coverage: REPORT = $(BIN)/python tools/cython_coverage.py build/coverage

# Without libstdc++ the sanitizer cannot pass on C++ exceptions. Python's own allocator would hide overruns
# of small blocks, and pytest's usual capture would swallow the report.
sanitize: COMPILE_WITH = RUNCUT_SANITIZE=1
sanitize: RUN_WITH = LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc
sanitize: SELECT = --capture=sys -m "not unsanitized"

bench: build .venv/.dev
	$(BIN)/python -m benchmarks.compare $(AGAINST) $(ARGS)

lint: build .venv/.dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@PATH="$(abspath $(BIN)):$$PATH" cython-lint $(SOURCES) $(shell find tests benchmarks examples -name '*.pyx' 2>/dev/null)
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

node_modules: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

build: .venv/.built

clean:
	rm -rf build dist *.egg-info .venv/.installed .venv/.built
	rm -f $(patsubst %.pyx,%.c,$(filter %.pyx,$(SOURCES))) $(patsubst %.pyx,%.*.so,$(filter %.pyx,$(SOURCES)))

.venv/.needs: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("runcut needs Python 3.11 or newer: make PYTHON=...")'
	@echo "Installing the dependencies into .venv."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -c '$(LIST_NEEDS)' > .venv/needs.txt
	@$(BIN)/pip install -q --disable-pip-version-check -r .venv/needs.txt
	@touch $@

.venv/.dev .venv/.docs: .venv/.%: .venv/.needs
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > .venv/$*.txt
	@$(BIN)/pip install -q --disable-pip-version-check -r .venv/$*.txt
	@touch $@

# An editable install would compile everything afresh each time, so it compiles nothing and .built does.
.venv/.installed: .venv/.needs setup.py $(wildcard $(addsuffix /*/__init__.py,$(ROOTS)))
	@RUNCUT_SKIP_COMPILE=1 $(BIN)/pip install -q --disable-pip-version-check --no-build-isolation --no-deps -e .
	@touch $@

.venv/.built: .venv/.installed $(SOURCES)
	@echo "Compiling. The first time takes about three minutes on two cores."
	@$(BIN)/python setup.py -q build_ext --inplace
	@$(BIN)/python -m compileall -q $(ROOTS)
	@touch $@
