"""The form that every check of a raft has, and that of its result."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from pilekit.design.checks.check import CheckResult
from pilekit.design.checks.utilisation import utilisation_of
from pilekit.ground.profile import Profile
from pilekit.rafts.raft import Raft
from pilekit.text import Formula, Text


@dataclass(frozen=True, kw_only=True)
class RaftResult(CheckResult):
    """Ed against Rd in one vertical. `rd` is None if there is no limit."""

    vertical: str
    ed: float
    rd: float | None
    utilisation: float | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        if self.rd is not None:
            used = float(utilisation_of(self.ed, np.asarray(self.rd)))
            object.__setattr__(self, "utilisation", used)
        super().__post_init__()

    @property
    def severity(self) -> tuple[float, float, float]:
        """Orders the results of a check, even those with no load or no limit."""
        return self.usage, math.inf if math.isnan(self.ed) else self.ed, -(self.rd or 0.0)

    @property
    def shown(self) -> tuple[Text | None, Text | None]:
        return Formula("{x:force}", x=self.ed), Formula("{x:force}", x=self.rd)


@dataclass(frozen=True)
class RaftCheck:
    """`verify` gives a result for each way of failing in a vertical; none if it does not apply."""

    title: Text
    verify: Callable[[Raft, Profile], Iterable[RaftResult]]
