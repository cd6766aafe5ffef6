"""Maps the three source roots to packages and compiles every .pyx file under them."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

ROOTS = ["kernels", "framework", "plugins"]
CHECKED = os.environ.get("RUNCUT_CHECKED") == "1"  # turns native assertions on
SANITIZE = os.environ.get("RUNCUT_SANITIZE") == "1"  # turns AddressSanitizer on
COVERAGE = os.environ.get("RUNCUT_COVERAGE") == "1"  # lets gcov count the lines of the .pyx files
OPTIMIZE = os.environ.get("RUNCUT_OPTIMIZE", "3")  # 0 compiles several times faster
SKIP_COMPILE = os.environ.get("RUNCUT_SKIP_COMPILE") == "1"  # for the Makefile, which compiles in place
C_FOLDER = os.environ.get("RUNCUT_C_FOLDER")  # where the C files go, if not beside their sources
JOBS = int(os.environ.get("RUNCUT_JOBS") or os.cpu_count() or 1)

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": True,  # pointers are never checked, but without it not even Python's lists would be
    "wraparound": False,
    "initializedcheck": CHECKED,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "show_performance_hints": False,
    "allow_none_for_extension_args": False,
    "embedsignature": True,
    "embedsignature.format": "clinic",  # which `help` and `inspect` read
}
# Without fused multiply-add, a seed gives the same search on every processor.
FLAGS = (
    [] if sys.platform == "win32" else [f"-O{OPTIMIZE}", "-g0", "-w", "-ffp-contract=off", "-fno-math-errno"]
)
INSTRUMENTS = ["-fsanitize=address", "-fno-omit-frame-pointer", "-g1"] if SANITIZE else []
INSTRUMENTS += ["--coverage", "-fprofile-update=single"] if COVERAGE else []
MACROS = [] if CHECKED else [("CYTHON_WITHOUT_ASSERTIONS", "1")]


def extensions() -> list[Extension]:
    return [
        Extension(
            ".".join(source.relative_to(root).with_suffix("").parts),
            [source.as_posix()],
            extra_compile_args=FLAGS + INSTRUMENTS,
            extra_link_args=INSTRUMENTS,
            define_macros=MACROS,
        )
        for root in ROOTS
        for source in sorted(Path(root).rglob("*.pyx"))
        if "templates" not in source.parts
    ]


def translated() -> list[Extension]:
    """An sdist carries the Cython sources, so making one needs no C files."""
    if SKIP_COMPILE:
        return []
    if {"sdist", "egg_info", "dist_info"} & set(sys.argv):
        return extensions()
    # Workers that are not forked would run this file again.
    workers = JOBS if multiprocessing.get_start_method() == "fork" else 0
    return cythonize(
        extensions(),
        include_path=ROOTS,
        compiler_directives=DIRECTIVES,
        nthreads=workers,
        quiet=True,
        build_dir=C_FOLDER,
        emit_linenums=COVERAGE,
    )


if __name__ == "__main__":
    folders = {name: f"{root}/{name.replace('.', '/')}" for root in ROOTS for name in find_packages(root)}
    folders["runcut_configs"] = "configs"
    data = ["py.typed", "*.pyi", "*.pxd", "**/*.yaml", "samples/**/*", "templates/**/*"]
    setup(
        packages=list(folders),
        package_dir={name: folder for name, folder in folders.items() if "." not in name},
        package_data={"": data},
        include_package_data=False,
        ext_modules=translated(),
        options={"build_ext": {"parallel": JOBS}},
    )
