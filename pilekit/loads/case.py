"""The loads on one pile under one combination."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, Literal, cast

from pilekit.inputs import Quantity, Record, UnstatedWord

LimitState = Literal["uls", "seismic", "sls", "uls-a2"]
Force = Annotated[float, Quantity("force", -1e6, 1e6)]
Moment = Annotated[float, Quantity("moment", -1e7, 1e7)]
LEVEL = Quantity("length", -10, 30, usual=(-1.0, 5.0))
_ULTIMATE = cast(LimitState, UnstatedWord("uls"))


@dataclass(frozen=True)
class LoadCase(Record):
    """Combined and factored loads. On the ground, a shear and its moment act in the same sense."""

    name: str
    """What the report calls it."""
    _: KW_ONLY
    axial: Force = 0.0
    """Positive in compression."""
    shear: Force = 0.0
    """The shear that bends the strong axis."""
    moment: Moment = 0.0
    """The moment about the strong axis."""
    shear_weak: Force = 0.0
    """The shear that bends the weak axis."""
    moment_weak: Moment = 0.0
    """The moment about the weak axis."""
    limit_state: LimitState = _ULTIMATE
    """It decides the factors and the checks."""
    support: str | None = None
    """The support of the structural model. A case with none acts on every pile type."""
    height: Annotated[float | None, LEVEL] = None
    """How far above the ground these loads act. By default the `level` of the loads, if no file
    takes it; or else ground level."""
    opposed: bool = False
    """At ground level the moment acts against the shear, so it grows up the post."""
    opposed_weak: bool = False
    """The same about the weak axis."""

    def at_ground(self) -> "LoadCase":
        """The same loads at ground level: each moment gains its shear times the height."""
        if not self.height:
            return self
        strong = abs(self.moment) + abs(self.shear) * self.height
        weak = abs(self.moment_weak) + abs(self.shear_weak) * self.height
        return replace(
            self,
            moment=abs(strong),
            moment_weak=abs(weak),
            height=0.0,
            opposed=self.opposed or strong < 0,
            opposed_weak=self.opposed_weak or weak < 0,
        )


def service_cases(cases: Iterable[LoadCase]) -> list[LoadCase]:
    return [case for case in cases if case.limit_state == "sls"]
