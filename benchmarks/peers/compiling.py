"""The C loop and the Cython plugin, compiled into build/ with the flags of runcut's own modules."""

import ctypes
import hashlib
import importlib.util
import shlex
import subprocess
import sys
import sysconfig
from functools import cache
from pathlib import Path

import runcut_kernels

HERE = Path(__file__).parent
KERNELS = Path(runcut_kernels.__file__).parent
FLAGS = ["-O3", "-w", "-fwrapv", "-ffp-contract=off", "-fno-math-errno"]
DIRECTIVES = "boundscheck=False,wraparound=False,initializedcheck=False,cdivision=True,auto_pickle=False"


@cache
def plain():
    library = _place("plain.c")
    if not library.exists():
        _link(HERE / "plain.c", library)
    anneal = ctypes.CDLL(library).anneal
    address, double, word = ctypes.c_void_p, ctypes.c_double, ctypes.c_uint64
    anneal.argtypes = [ctypes.c_int, address, address, address, ctypes.c_int64, double, double, word, address]
    anneal.restype = double
    return anneal


@cache
def native(name="native"):
    library = _place(f"{name}.pyx", *sorted(KERNELS.rglob("*.pxd")))
    if not library.exists():
        translated = library.with_suffix(".c")
        options = ["-3", "--module-name", name, "-I", KERNELS.parent, "-X", DIRECTIVES, "-o", translated]
        subprocess.run([sys.executable, "-m", "cython", *options, HERE / f"{name}.pyx"], check=True)
        _link(translated, library)
    spec = importlib.util.spec_from_file_location(name, library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _place(source, *headers):
    digest = hashlib.sha256(repr([FLAGS, DIRECTIVES, sys.version]).encode())
    for path in (HERE / source, *headers):
        digest.update(path.read_bytes())
    folder = HERE.parents[1] / "build" / "peers"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{Path(source).stem}-{digest.hexdigest()[:12]}.so"


def _link(source, library):
    linker, scratch = shlex.split(sysconfig.get_config_var("LDSHARED")), library.with_suffix(".partial")
    include = sysconfig.get_paths()["include"]
    subprocess.run([*linker, "-fPIC", *FLAGS, "-I", include, source, "-o", scratch, "-lm"], check=True)
    scratch.replace(library)
