"""What the installed plugins offer. Each hook is called when its answer is first needed.

Problems and parts lie above this module, since YAML names them through it. It knows them by their `_hook`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import pluggy

from runcut import hooks
from runcut.errors import InputError, suggest
from runcut.native import staleness
from runcut.plugin_files import described, import_file

_PART_HOOKS = ["algorithms", "neighborhoods", "perturbations", "acceptances", "operators"]
_Entries = Iterable[tuple[Any, Any]]


@dataclass(frozen=True)
class Failure:
    """Why a plugin, or one thing that it offers, was left out."""

    plugin: str
    cause: str

    def __str__(self) -> str:
        return f"plugin '{self.plugin}' {self.cause}"


class Registry:
    """Problems, parts, config folders and commands. Of two with one name, the first registered stays.

    `failures` grows as hooks are called; `load_all` calls them all.
    """

    def __init__(self, installed: bool = True) -> None:
        self.failures: list[Failure] = []
        self.files: list[Path] = []  # those of `register_file`, which a worker process loads again
        self.functions: dict[tuple[Any, str], Any] = {}  # the parts that methods were given as functions
        self._inline: set[str] = set()
        self._manager = pluggy.PluginManager("runcut")
        self._manager.add_hookspecs(hooks)
        self._offers: dict[str, dict[Any, Any]] = {}
        self._origins: dict[tuple[str, Any], str] = {}
        self._asked: set[tuple[str, str]] = set()
        points = entry_points(group="runcut") if installed else ()
        # Ours come first, so that no other package can take a built-in name.
        for point in sorted(points, key=lambda p: (getattr(p.dist, "name", "") != "runcut", p.name)):
            try:
                self.register(point.load(), point.name)
            except (Exception, SystemExit) as error:
                self._fail(point.name, f"failed to import: {described(error)}")

    def register(self, plugin: object, name: str | None = None) -> None:
        """Add a module or an object with `@hookimpl` functions. Adding it again does nothing."""
        if self._manager.is_registered(plugin):
            return
        name = name or getattr(plugin, "__name__", type(plugin).__name__)
        if self._manager.has_plugin(name):
            self._fail(name, "has the name of another plugin")
            return
        try:
            self._manager.register(plugin, name)
            self._refuse_unknown_hooks(plugin)
        except (pluggy.PluginValidationError, LookupError) as error:
            self._manager.unregister(name=name)
            self._fail(name, f"does not fit the hooks: {error}")

    def register_inline(self, plugin: object, name: str | None = None) -> None:
        """As `register`, but it replaces an inline plugin of that name, as when a cell runs again."""
        if hook := getattr(plugin, "_hook", None):
            offered = plugin if isinstance(plugin, type) else type(plugin)
            raise TypeError(
                f"register takes a module or an object with hooks, not {offered.__name__} itself. Return "
                f"[{offered.__name__}] from a function {_hook_for(offered, hook)} that is marked "
                "@runcut.hookimpl, and register the module or object that has it"
            )
        name = self._manager.get_name(plugin) or name or getattr(plugin, "__name__", type(plugin).__name__)
        if name in self._inline and self._manager.has_plugin(name):
            self.load_all()  # what it offered stays, unless the new one offers the same
            self._manager.unregister(name=name)
            self._asked = {(hook, own) for hook, own in self._asked if own != name}
            self.failures[:] = [failure for failure in self.failures if failure.plugin != name]
        if not self._manager.has_plugin(name):
            self._inline.add(name)
        self.register(plugin, name)

    def register_file(self, file: Path) -> None:
        """Run a user's own Python file and add it. They asked for it by name, so any fault is an error."""
        if file.resolve() in self.files:
            return
        module = import_file(file)
        name = str(file) if self._manager.has_plugin(file.name) else file.name
        self.register(module, name)
        if self._manager.get_hookcallers(module) == []:
            raise InputError("has no function marked @runcut.hookimpl, so it adds nothing", file)
        if faults := [failure.cause for failure in self.load_all() if failure.plugin == name]:
            raise InputError("; ".join(faults), file)
        self.files.append(file.resolve())

    @property
    def plugins(self) -> list[str]:
        """The names of the registered plugins."""
        return [name for name, _ in self._manager.list_name_plugin()]

    @property
    def problems(self) -> Mapping[str, Any]:
        """The `Problem` classes by name."""
        return self._collect("problem", "problems", _problem_entries)

    def problem(self, name: str) -> Any:
        """A new instance of the problem of that name."""
        if name not in self.problems:
            raise InputError(f"there is no problem '{name}'. {self.advice(name, self.problems)}")
        return self.problems[name]()

    @property
    def kinds(self) -> list[Any]:
        """The kinds that have parts, such as `AlgorithmPart`."""
        return list(dict.fromkeys(kind for kind, _ in self._all_parts()))

    def parts(self, kind: type) -> dict[str, Any]:
        """The part classes of one kind, by name."""
        return {name: part for (its_kind, name), part in self._all_parts().items() if its_kind is kind}

    @property
    def config_folders(self) -> list[Path]:
        """The folders of presets, ours first."""
        return list(self._collect("folder", "configs", lambda paths: [(Path(p), Path(p)) for p in paths]))

    @property
    def commands(self) -> Mapping[str, Callable[..., Any]]:
        """The plugins' commands by name."""
        return self._collect("command", "commands", _command_entries)

    @property
    def options(self) -> Mapping[str, tuple[str, str]]:
        """The sample value and the help of each option that some problem's input takes, by name."""
        return self._collect("option", "options", lambda given: [(k, (a, b)) for k, (a, b) in given.items()])

    def check(self, place: Path, notes: list[str]) -> Any:
        """The verdict of a plugin that knows this kind of folder, or None."""
        return self._manager.hook.runcut_check(place=place, notes=notes)

    def migrate(self, stored: Any) -> None:
        """Let the plugins bring a solution that is stored in an earlier format up to date."""
        self._manager.hook.runcut_migrate(stored=stored)

    def origin(self, thing: object) -> str:
        """The plugin that gave a problem class, a part class, a command's function or a config folder."""
        for (table, key), plugin in self._origins.items():
            if self._offers[table][key] == thing:
                return plugin
        raise KeyError(thing)

    def load_all(self) -> list[Failure]:
        """Call every hook, and return all failures."""
        _ = self.problems, self.kinds, self.config_folders, self.commands
        return self.failures

    def advice(self, name: str, known: Iterable[str]) -> str:
        """The nearest spelling of a missing name, and the failed plugins that may have held it."""
        return " ".join([suggest(name, known), *(f"Note that {failure}." for failure in self.failures)])

    def _all_parts(self) -> dict[Any, Any]:
        for hook in _PART_HOOKS:
            self._collect("part", hook, _part_entries)
        return self._offers["part"]

    def _collect(self, table: str, hook: str, entries: Callable[[Any], _Entries]) -> dict[Any, Any]:
        offers = self._offers.setdefault(table, {})
        if table not in ("command", "option"):  # `--help` lists these, and must not wait for compiled code.
            self._drop_stale()
        for answer in getattr(self._manager.hook, f"runcut_{hook}").get_hookimpls():
            plugin = answer.plugin_name
            if (hook, plugin) in self._asked:
                continue
            self._asked.add((hook, plugin))
            try:
                found = list(entries(answer.function() or {}))
            except (Exception, SystemExit) as error:
                self._fail(plugin, f"failed in runcut_{hook}: {described(error)}")
                continue
            for key, thing in found:
                if key in offers and self._renews(plugin, thing, table, key):
                    del offers[key], self._origins[table, key]
                owner = self._origins.setdefault((table, key), plugin)
                if offers.setdefault(key, thing) != thing:
                    name = key[1] if isinstance(key, tuple) else key
                    self._fail(plugin, f"claims the {table} name '{name}', which belongs to '{owner}'")
        return offers

    def _renews(self, plugin: str, thing: Any, table: str, key: Any) -> bool:
        """Whether an inline plugin offers a new definition of what it, or another such, offered before."""
        owner = self._origins[table, key]
        old = self._offers[table][key]
        alike = all(getattr(old, own, 0) == getattr(thing, own, 1) for own in ("__module__", "__qualname__"))
        return {plugin, owner} <= self._inline and (owner == plugin or alike)

    def _drop_stale(self) -> None:
        for answer in self._manager.hook.runcut_contract.get_hookimpls():
            if ("contract", answer.plugin_name) not in self._asked:
                self._asked.add(("contract", answer.plugin_name))
                if cause := staleness(answer.function):
                    self._manager.unregister(name=answer.plugin_name)
                    self._fail(answer.plugin_name, cause)

    def _refuse_unknown_hooks(self, plugin: object) -> None:
        for caller in self._manager.get_hookcallers(plugin) or ():
            if not caller.has_spec():
                known = [name for name in vars(hooks) if name.startswith("runcut_")]
                raise LookupError(f"there is no hook '{caller.name}'. {suggest(caller.name, known)}")

    def _fail(self, plugin: str, cause: str) -> None:
        self.failures.append(Failure(plugin, cause.rstrip(".")))


@cache
def default_registry() -> Registry:
    """The registry of this process, with every installed plugin."""
    return Registry()


def register(plugin: object, name: str | None = None) -> None:
    """Add an inline plugin, a module or an object with `@hookimpl` functions, to the default registry.

    Registering one of the same name again replaces what that offered, so a notebook's cell can run twice.
    """
    default_registry().register_inline(plugin, name)


def _hook_for(offered: Any, hook: str) -> str:
    if hook == "problems":
        return "runcut_problems"
    kinds = {f"{base.__name__.removesuffix('Part').lower()}s" for base in offered.__mro__}
    return "runcut_" + next((own for own in _PART_HOOKS if own in kinds), "operators")


def register_files(files: Iterable[Path]) -> None:
    """Add users' own Python files to the default registry."""
    for file in files:
        default_registry().register_file(Path(file))


def _name_of(offered: Any, hook: str, base: str) -> str:
    if not (isinstance(offered, type) and getattr(offered, "_hook", None) == hook):
        raise TypeError(f"{offered!r} is not a subclass of {base}")
    if not isinstance(name := getattr(offered, "name", None), str):
        raise TypeError(f"{offered.__name__} has no `name`")
    return name


def _problem_entries(problems: Iterable[Any]) -> _Entries:
    return [(_name_of(problem, "problems", "Problem"), problem) for problem in problems]


def _part_entries(parts: Iterable[Any]) -> _Entries:
    named = [(_name_of(part, "parts", "Part"), part) for part in parts]
    return [((part._kind(), name), part) for name, part in named]


def _command_entries(commands: Mapping[str, Any]) -> _Entries:
    if not all(map(callable, commands.values())):
        raise TypeError("a command must be a function")
    return commands.items()
