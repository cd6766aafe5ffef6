"""Parts: the settings that YAML gives to one piece of a search, and how that piece is built from them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from pydantic import Field, GetCoreSchemaHandler, PositiveFloat
from pydantic_core import core_schema

from runcut.errors import InputError
from runcut.registry import Registry, default_registry
from runcut.schemes import AdaptiveWeights, Scheme, Weights
from runcut.settings import Settings

if TYPE_CHECKING:
    from runcut_kernels import Acceptance, Algorithm, Neighborhood, Perturbation
    from runcut_kernels.loops.steps import Mix

T = TypeVar("T")

Count = Annotated[int, Field(gt=0, le=2**62)]
"""A positive number that fits the kernels' long integers."""


class Part(Settings):
    """The settings of one piece of a search.

    In YAML, `{use: NAME, SETTING: VALUE}` or just `NAME`. The docstring's first line is its summary.
    """

    _hook: ClassVar[str] = "parts"
    _later: ClassVar[Sequence[str]] = ()
    """Settings that are written only if they are set, so that stored experiments keep their digests."""
    name: ClassVar[str]

    def build(self, context: "Context") -> Any:
        """A new working object. Each thread builds its own, so it may keep state."""
        raise NotImplementedError

    def resolved(self) -> dict[str, Any]:
        """The YAML form, with every default filled in."""
        settings = self.model_dump(
            mode="json", exclude={key for key in self._later if not getattr(self, key)}
        )
        return {"use": getattr(self, "name", type(self).__name__), **settings}

    @classmethod
    def _of_function(cls, function: Callable[..., Any], name: str) -> "type[Part]":
        """A part class for a plain function, where this kind of part can be one."""
        raise ValueError(f"a function is no {kind_name(cls)}. Give a name, or a {cls.__name__}")

    @classmethod
    def known(cls, context: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """The registered parts of this kind, by name. `context` is that of a pydantic validator."""
        return ((context or {}).get("registry") or default_registry()).parts(cls._kind())

    @classmethod
    def _kind(cls) -> "type[Part]":
        """The ancestor that derives directly from `Part`."""
        kind = next((base for base in cls.__mro__ if Part in base.__bases__), None)
        if kind is None or hasattr(kind, "name"):
            raise TypeError(f"{cls.__name__} must derive from a kind of part, such as NeighborhoodPart")
        return kind

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        """A field whose type is a kind takes any registered part of that kind."""
        if Part not in cls.__bases__ or hasattr(cls, "name"):
            return handler(source)
        return core_schema.with_info_plain_validator_function(
            lambda given, info: _resolve(cls, given, info.context),
            json_schema_input_schema=core_schema.union_schema(
                [core_schema.str_schema(), core_schema.dict_schema()]
            ),
            serialization=core_schema.plain_serializer_function_ser_schema(_dump),
            metadata={"runcut_kind": cls},
        )


def kind_name(kind: type[Part]) -> str:
    """The name of a kind of part in messages: `neighborhood` for `NeighborhoodPart`."""
    return re.sub(r"(?<=.)(?=[A-Z])", " ", kind.__name__.removesuffix("Part")).lower()


def _dump(part: Any) -> Any:
    return part.resolved() if isinstance(part, Part) else part  # a default may be a bare name


def _resolve(kind: type[Part], given: Any, context: Mapping[str, Any] | None) -> Part:
    if isinstance(given, kind):
        return given
    registry: Registry = (context or {}).get("registry") or default_registry()
    if callable(given):
        return _of_function(kind, given, registry, context)
    known = {name: part for (own, name), part in registry.functions.items() if own is kind}
    known |= registry.parts(kind)
    settings = dict(given) if isinstance(given, Mapping) else {"use": given}
    name = settings.pop("use", None)
    if not isinstance(name, str):
        raise ValueError(f"name one {kind_name(kind)}, as NAME or as {{use: NAME, SETTING: VALUE}}")
    if name not in known:
        others = [kind_name(other) for other in registry.kinds if name in registry.parts(other)]
        advice = f"It is among the {others[0]}s." if others else registry.advice(name, known)
        raise ValueError(f"there is no {kind_name(kind)} '{name}'. {advice}")
    return known[name].model_validate(settings, context=context)


def _of_function(kind: type[Part], function: Any, registry: Registry, context: Any) -> Part:
    """It goes by its own name, with a number if the same method has another of that name."""
    seen = context.setdefault("functions", {}) if isinstance(context, dict) else {}
    name = stem = getattr(getattr(function, "func", function), "__name__", "function").strip("<>")
    while seen.setdefault((kind, name), function) is not function or name in registry.parts(kind):
        name = f"{stem}_{len(seen) + 1}"
    registry.functions[kind, name] = part = kind._of_function(function, name)
    return part()


class NeighborhoodPart(Part):
    """The settings of a `Neighborhood`."""

    weight: PositiveFloat = 1
    """How often it is drawn, relative to the others in its list."""
    where_it_fits: bool = False
    """Whether it sits out where its list works on another kind of solution, as `add_neighborhoods` has it."""
    _later: ClassVar[Sequence[str]] = ("where_it_fits",)

    @property
    def counted_as(self) -> str:
        """Its name in the counts of a result."""
        return self.name

    @property
    def exact(self) -> bool:
        """Whether its price is exact. If not, `runcut verify` lets an estimate pass."""
        return True

    def suits(self, data: Any) -> bool:
        """Whether it has any move on this input. If not, a list with others that do leaves it out."""
        return True

    def may_idle(self, solution: Any) -> bool:
        """Whether it may well have no move on this solution, so that a method's check does not fail it."""
        return False

    def build(self, context: "Context") -> "Neighborhood":
        """A new neighbourhood with these settings."""
        raise NotImplementedError


class PerturbationPart(Part):
    """The settings of a `Perturbation`."""

    def build(self, context: "Context") -> "Perturbation":
        """A new perturbation with these settings."""
        raise NotImplementedError


class AcceptancePart(Part):
    """The settings of an `Acceptance`."""

    def build(self, context: "Context") -> "Acceptance":
        """A new acceptance criterion with these settings."""
        raise NotImplementedError


class SchemePart(Part):
    """The settings of a `Scheme`, which chooses among operators or neighbourhoods."""

    def build(self, context: "Context") -> Scheme:
        """A new scheme with these settings."""
        raise NotImplementedError


class AlgorithmPart(Part):
    """The settings of an `Algorithm`, which may have a budget of its own."""

    share: Annotated[float, Field(gt=0, le=1)] = 1
    """The share that it may spend of the budget that is left when it starts."""
    seconds: PositiveFloat | None = None
    """A time limit of its own."""
    evaluations: Count | None = None
    """A limit of its own on evaluations."""

    def build(self, context: "Context") -> "Algorithm":
        """A new algorithm with these settings."""
        raise NotImplementedError


@dataclass
class Context:
    """What a part may need while it is built. Build nested parts through it."""

    data: Any = None
    """What the problem's `load` returned."""
    notes: list[str] = field(default_factory=list)
    """Sentences for the summary and `result.json`."""
    metrics: dict[str, float] = field(default_factory=dict)
    """Figures of the search's own, for `result.json`."""
    neighborhoods: list[tuple[str, "Neighborhood"]] = field(default_factory=list)
    """Every neighbourhood built so far, by name, for its counts."""
    shared: dict[Any, Any] = field(default_factory=dict)
    """What the parts of one run keep in common, each under a key of its own such as its class."""
    weights: list[Weights] = field(default_factory=list)
    """How the shares of operators changed, for the result and its plots."""

    def build(self, part: Part) -> Any:
        """Build a nested part, with its own limits and with counts of its moves."""
        built = part.build(self)
        if isinstance(part, NeighborhoodPart):
            self.neighborhoods.append((part.counted_as, built))
        if isinstance(part, AlgorithmPart) and (part.share < 1 or part.seconds or part.evaluations):
            from runcut_kernels.loops.stages import Limited

            return Limited(built, part.share, part.seconds, part.evaluations)
        return built

    def data_for(self, part: Part, kind: type[T], problem: str) -> T:
        """`data`, for a part that suits one problem only. Raises `InputError` unless it is of that `kind`."""
        if not isinstance(self.data, kind):
            raise InputError(f"'{part.name}' works only on the problem {problem}")
        return self.data

    def mix(self, parts: Sequence[NeighborhoodPart], select: SchemePart | None = None) -> "Mix":
        """Build neighbourhoods, to be drawn by their weights. A scheme adapts those as the search goes."""
        from runcut_kernels.loops.steps import Mix

        parts = self.suited(parts)
        built = [(part.counted_as, self.build(part), part.weight) for part in parts]
        return Mix(
            [neighborhood for _, neighborhood, _ in built],
            [part.weight for part in parts],
            guests=[at for at, part in enumerate(parts) if part.where_it_fits],
            adapt=AdaptiveWeights(self.build(select), built, self.weights) if select else None,
        )

    def suited(self, parts: Sequence[NeighborhoodPart]) -> Sequence[NeighborhoodPart]:
        """Those that have moves on this input, or all if none has."""
        return [part for part in parts if part.suits(self.data)] or parts
