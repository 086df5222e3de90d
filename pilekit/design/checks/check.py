"""The form that every check has, and that of its result."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pilekit.arrays import FloatArray
from pilekit.design.checks.sweep import Sweep
from pilekit.design.checks.utilisation import holds
from pilekit.design.settings import Settings
from pilekit.design.targets import TestKind
from pilekit.design.trial import Trial
from pilekit.document import Verdict, verdict
from pilekit.ground.profile import Profile
from pilekit.loads.case import LoadCase
from pilekit.notices import Notice
from pilekit.piles.pile import Pile
from pilekit.text import Formula, Text

Screen = Callable[[Sequence[Profile], float], FloatArray]
"""Gives a check's `usage` at one embedment, in each of some verticals by itself."""


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The outcome of one check. Each check's own result adds its working to this.

    Attributes:
        utilisation: The effect over its limit. None if there is no limit, or no number.
        load: The governing case; None if no case loads the pile this way.
        failure: Why the check fails with no number, as when the ground gives way.
    """

    utilisation: float | None
    load: LoadCase | None = None
    failure: Text | None = None
    warnings: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        # Ed over a negative Rd, or no number at all, must fail and be seen to govern.
        if self.utilisation is not None and not self.utilisation >= 0:
            object.__setattr__(self, "utilisation", math.inf)

    @property
    def passed(self) -> bool:
        return bool(holds(self.usage))

    @property
    def usage(self) -> float:
        """The utilisation as a number: nil with no limit, and infinite with a `failure`."""
        return math.inf if self.failure else self.utilisation or 0.0

    @property
    def judged(self) -> bool:
        """False if there is no limit, so that its figure is only reported."""
        return self.utilisation is not None or self.failure is not None

    @property
    def loaded(self) -> bool:
        """False if nothing acts this way: the check then neither fails nor proves anything."""
        return self.load is not None or self.utilisation != 0 or self.failure is not None

    @property
    def rests_on_tests(self) -> bool:
        """Load tests, and not the calculation alone, give its number."""
        return False

    @property
    def outcome(self) -> Verdict | Text:
        """The verdict in a word."""
        if not self.judged:
            return Text("no limit")
        return verdict(self.passed) if self.loaded else Text("not loaded")

    @property
    def case(self) -> str | None:
        return self.load.name if self.load else None

    @property
    def support(self) -> str | None:
        return self.load.support if self.load else None

    @property
    def shown(self) -> tuple[Text | None, Text | None]:
        """The effect and its limit with their units, for the summary."""
        return None, None

    def advice(self) -> Iterable[Text]:
        """What would help, if the check fails."""
        return ()


@dataclass(frozen=True, kw_only=True)
class Check:
    """A row of the table. It needs a title and `verify`; the rest is optional.

    A search tries a check in each vertical by itself, one embedment at a time. A check that rests
    on all the verticals together, through xi, must therefore have a `sweep`.

    Attributes:
        verify: Makes the check, with its working. It gives None where the check does not apply.
        unchecked: What the report says was not checked, if a design has no verdict on it.
        in_service: It is made under the service cases, not the ultimate ones.
        proven_by: The kind of load test that can stand in for the calculation of its sweep.
        sweep: Makes the check at many embedments at once.
        quick_screen: Prepares a `Screen` that spares the working of `verify`. It gives None if the
            search has nothing to check.
        length_helps: A site's search may pass over the lengths between two that fail.
    """

    title: Text
    verify: Callable[[Trial], CheckResult | None]
    unchecked: Text | None = None
    in_service: bool = False
    proven_by: TestKind | None = None
    sweep: Sweep[Any, Any] | None = None
    quick_screen: Callable[[Pile, Sequence[LoadCase], Settings], Screen | None] | None = None
    length_helps: bool = False

    def screen(self, pile: Pile, cases: Sequence[LoadCase], settings: Settings) -> Screen | None:
        """The test that a search makes in each vertical. A check with a sweep needs none."""
        if self.sweep:
            return None
        if self.quick_screen:
            return self.quick_screen(pile, cases, settings)
        return screen_by(self.verify, pile, cases, settings)


def screen_by(
    verify: Callable[[Trial], CheckResult | None],
    pile: Pile,
    cases: Sequence[LoadCase],
    settings: Settings,
) -> Screen:
    """A screen that makes the whole check in each vertical."""

    def screen(profiles: Sequence[Profile], embedment: float) -> FloatArray:
        trials = (Trial(pile, (each,), tuple(cases), settings, embedment) for each in profiles)
        return np.array([result.usage if result else 0.0 for result in map(verify, trials)])

    return screen


def in_millimetres(movement: float | None) -> Text | None:
    return None if movement is None else Formula("{x:mm}", x=movement)
