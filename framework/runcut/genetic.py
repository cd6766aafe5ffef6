"""The kinds of part that the genetic algorithm is made of. Plugins offer them in `runcut_operators`."""

from typing import TYPE_CHECKING

from runcut.parts import Context, Part

if TYPE_CHECKING:
    from runcut_kernels.genetic import operators


class InitialiserPart(Part):
    """Makes the first individuals."""

    def build(self, context: Context) -> "operators.Initialiser":
        """A new operator with these settings."""
        raise NotImplementedError


class SelectionPart(Part):
    """Chooses two parents."""

    def build(self, context: Context) -> "operators.Selector":
        """A new operator with these settings."""
        raise NotImplementedError


class CrossoverPart(Part):
    """Makes a child of two parents."""

    def build(self, context: Context) -> "operators.Crossover":
        """A new operator with these settings."""
        raise NotImplementedError


class MutationPart(Part):
    """Changes a child at random."""

    def build(self, context: Context) -> "operators.Mutation":
        """A new operator with these settings."""
        raise NotImplementedError


class RepairPart(Part):
    """Makes a child legal again."""

    def build(self, context: Context) -> "operators.Repair":
        """A new operator with these settings."""
        raise NotImplementedError


class FingerprintPart(Part):
    """Recognises duplicates."""

    def build(self, context: Context) -> "operators.Fingerprint":
        """A new operator with these settings."""
        raise NotImplementedError


class ReplacementPart(Part):
    """Chooses who makes way for a child."""

    def build(self, context: Context) -> "operators.Replacement":
        """A new operator with these settings."""
        raise NotImplementedError
