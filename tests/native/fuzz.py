"""Calls every native class and function with wrong arguments. `python -m tests.native.fuzz SEEDS STEPS`.

The stubs say what each takes. Most arguments are of the right kind, so that calls get past the first check,
and whatever a call returns or changes is used by later ones. Each call is logged before it is made.
"""

import ast
import faulthandler
import importlib
import math
import random
import sys
import warnings
from collections import Counter, defaultdict
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

import runcut_kernels as kernels
from tests.native import world

ROOTS = [Path(__file__).parents[2] / name for name in ("kernels", "plugins")]
JUNK = [
    None,
    -1,
    -2,
    0,
    1,
    7,
    1000,
    -1000,
    2**40,
    -(2**31),
    0.5,
    math.nan,
    math.inf,
    "x",
    (),
    [],
    [[]],
    {},
    len,
]
JUNK += [[-1], [0, 0], [1000], [[0, 1000]], [0.5], [None], np.zeros((2, 2)), np.zeros(0), np.arange(3)[::-1]]


@cache
def stubs():
    """The parameters of each native function, and of each method by class."""
    functions, classes = {}, {}
    for root in ROOTS:
        for source in sorted(root.rglob("*.pyx")):
            module = importlib.import_module(".".join(source.relative_to(root).with_suffix("").parts))
            for node in ast.parse(source.with_suffix(".pyi").read_text()).body:
                if isinstance(node, ast.FunctionDef):
                    functions[getattr(module, node.name)] = node.args
                elif isinstance(node, ast.ClassDef):
                    own = {m.name: m.args for m in node.body if isinstance(m, ast.FunctionDef)}
                    classes[getattr(module, node.name)] = own
            for own in vars(module).values():
                if isinstance(own, type) and own.__module__ == module.__name__:
                    classes.setdefault(own, {})
    return functions, classes


class Fuzzer:
    def __init__(self, seed, log):
        self.dice, self.log, self.passed = random.Random(seed), log, Counter()
        self.pool, self.known, self.by_name, self.by_class = [], set(), defaultdict(list), defaultdict(list)
        self.functions, self.classes = stubs()
        for own in world.objects():
            self.keep(own)

    def keep(self, thing):
        """Each class gets equal attention, but its first objects, which are sound, are never crowded out."""
        if id(thing) in self.known or len(self.by_class.get(type(thing), ())) > 30:
            return
        if isinstance(thing, kernels.Search) and thing.seconds_left is None:
            return  # An algorithm may rightly run for ever in it.
        self.known.add(id(thing))
        self.pool.append(thing)
        if self.is_native(thing):
            self.by_class[type(thing)].append(thing)
        for base in type(thing).__mro__:
            self.by_name[base.__name__].append(thing)

    def step(self):
        self.dice.choices(
            [self.method, self.function, self.construct, self.move, self.subclass], [9, 2, 3, 4, 1]
        )[0]()

    def call(self, name, function, *arguments, **named):
        self.log(f"{name}({', '.join(map(shown, [*arguments, *named.values()]))})")
        try:
            result = function(*arguments, **named)
        except Exception:
            return None
        self.passed[name] += 1
        for own in result[:3] if isinstance(result, tuple | list) else [result]:
            if isinstance(own, np.ndarray) and own.size:
                with suppress(ValueError, TypeError, OverflowError):
                    own[...] = self.dice.choice([-9999, 9999])
            elif self.is_native(own):
                self.keep(own)
        return result

    def is_native(self, thing):
        return any(base in self.classes for base in type(thing).__mro__)

    def method(self):
        thing = self.dice.choice(self.by_class[kind := self.dice.choice(list(self.by_class))])
        names = [name for name in dir(kind) if not name.startswith("__")]
        names += [
            name
            for name in ("__init__", "__len__", "__iter__", "__getitem__", "__contains__")
            if hasattr(kind, name)
        ]
        name = self.dice.choice(names)
        label = f"{kind.__name__}.{name}"
        if callable(getattr(kind, name)):
            self.call(
                label,
                getattr(thing, name),
                *(found := self.arguments(self.parameters(kind, name)))[0],
                **found[1],
            )
        elif self.dice.random() < 0.7:
            self.call(label, getattr, thing, name)
        else:
            self.call(label, setattr, thing, name, self.dice.choice([*JUNK, self.dice.choice(self.pool)]))

    def function(self):
        function = self.dice.choice(list(self.functions))
        arguments, named = self.arguments(self.functions[function])
        self.call(function.__name__, function, *arguments, **named)

    def construct(self):
        kind = self.dice.choice(list(self.classes))
        arguments, named = self.arguments(self.parameters(kind, "__init__"))
        if self.dice.random() < 0.2:
            self.call(f"{kind.__name__}.__new__", kind.__new__, kind)
        else:
            self.call(kind.__name__, kind, *arguments, **named)

    def move(self):
        """Sound moves and slightly wrong ones, and short searches, on whatever state has been reached."""
        neighborhood = self.instance_of("Neighborhood")
        for solution in [self.instance_of("Solution") for _ in range(10)]:
            name = type(neighborhood).__name__
            move = self.call(f"{name}.sample", neighborhood.sample, solution, self.instance_of("Random"))
            if isinstance(move, tuple) and move:
                at = self.dice.randrange(2 * len(move))
                move = tuple(
                    own + (field == at) * self.dice.choice([-9, -1, 1, 9]) for field, own in enumerate(move)
                )
                for method in ("price", "attributes", "apply"):
                    self.call(f"{name}.{method}", getattr(neighborhood, method), solution, move)
                descent = kernels.RandomDescent(kernels.Mix([neighborhood]), 30)
                self.call(f"{name} in a descent", descent.run, solution, self.search(solution))
                self.call("rescore", solution.rescore)
                return

    def subclass(self):
        """A class with one method that returns junk, in place of the object's own class."""
        thing = self.instance_of(self.dice.choice(["Solution", "Neighborhood", "Perturbation", "ChainRules"]))
        name = self.dice.choice([name for name in dir(type(thing)) if not name.startswith("_")])
        junk = self.dice.choice([*JUNK, self.dice.choice(self.pool), self.instance_of("Solution")])
        with suppress(TypeError):  # some classes are final
            kind = type(f"{type(thing).__name__}[{name}]", (type(thing),), {name: lambda *_, **__: junk})
            for _ in range(3):
                arguments, named = self.arguments(self.parameters(kind, "__init__"))
                self.call(kind.__name__, kind, *arguments, **named)

    def parameters(self, kind, name):
        return next(
            (self.classes[own][name] for own in kind.__mro__ if name in self.classes.get(own, {})), None
        )

    def arguments(self, parameters):
        if parameters is None:
            return [self.value("", "") for _ in range(self.dice.randrange(3))], {}
        plain = [own for own in parameters.args if own.arg != "self"]
        plain = plain[: len(plain) - self.dice.randint(0, len(parameters.defaults))]
        optional = zip(parameters.kwonlyargs, parameters.kw_defaults, strict=True)
        named = [own for own, default in optional if default is None or self.dice.random() < 0.2]
        values = {own.arg: self.value(own.arg, ast.unparse(own.annotation)) for own in plain + named}
        solution = next((own for own in values.values() if isinstance(own, kernels.Solution)), None)
        if "search" in values and solution is not None:
            values["search"] = self.search(solution)
        return [values[own.arg] for own in plain], {own.arg: values[own.arg] for own in named}

    def value(self, name, annotation):
        dice = self.dice
        if dice.random() < 0.12 or not annotation:
            return dice.choice(self.pool) if dice.random() < 0.3 else dice.choice(JUNK)
        kind = annotation.removesuffix(" | None")
        if name in ("solution", "chains", "roster") and kind == "Any":
            kind = "Solution"
        if kind == "Search":
            return self.search(self.pool[len(world.instances())])
        if (found := self.instance_of(kind)) is not None:
            return found
        if kind in ("int", "float", "bool"):
            return dice.choice([0, 1, 2, 3, dice.randrange(12)])
        if kind.startswith("Callable"):
            return dice.choice([sum, len, lambda *_: dice.choice(JUNK)])
        if (inner := self.instance_of(kind.partition("[")[2].rstrip("]"))) is not None:
            return [inner]
        if kind == "Any":
            return dice.choice(self.pool)
        size = dice.choice([0, 1, 2, 3, 6, 8, 24])
        numbers = [
            sorted(dice.sample(range(size + 2), dice.randint(0, size))),
            list(range(size)),
            np.ones(size),
        ]
        nested = [[own for own in range(size) if own % 2 == odd] for odd in (0, 1)]
        return (
            nested
            if kind.count("[") > 1 and dice.random() < 0.8
            else dice.choice([*numbers, tuple(numbers[0])])
        )

    def instance_of(self, name):
        if name == "Random":
            return kernels.Random(self.dice.randrange(99))
        found = self.by_name.get(name)
        return self.dice.choice(found) if found else None

    def search(self, solution):
        self.log(f"Search({shown(solution)})")
        with suppress(Exception):
            return kernels.Search(solution, kernels.Random(1), evaluations=100, seconds=0.05)


def shown(thing):
    return (
        repr(thing)[:60]
        if isinstance(thing, int | float | list | tuple | str | None)
        else type(thing).__name__
    )


def main(seeds, steps):
    faulthandler.enable()
    warnings.simplefilter("ignore")
    passed = Counter()
    for seed in seeds:
        fuzzer = Fuzzer(seed, lambda call, seed=seed: print(seed, call, file=sys.stderr, flush=True))
        for _ in range(steps):
            faulthandler.dump_traceback_later(60, exit=True)
            fuzzer.step()
        passed += fuzzer.passed
    print(len(passed))


if __name__ == "__main__":
    main(range(*map(int, sys.argv[1].split(":"))), int(sys.argv[2]))
