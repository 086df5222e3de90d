"""What a job has beside its piles: the liquefaction of its ground, and its rafts."""

from collections.abc import Iterator
from dataclasses import replace

from pilekit.codes.factors import Factors
from pilekit.ground.liquefaction import (
    Liquefaction,
    assess_liquefaction,
    liquefaction_warnings,
    with_liquefiable_layers,
)
from pilekit.notices import Notice, distinct
from pilekit.project.record import Project
from pilekit.project.result import ProjectDesign
from pilekit.rafts.design import design_raft
from pilekit.text import Text


def site_liquefaction(project: Project) -> tuple[Liquefaction, ...]:
    """Of each vertical, if the project has a seismic action."""
    if not (project.actions and (shaking := project.actions.seismic)):
        return ()
    amax, magnitude = shaking.peak_ground, shaking.given.magnitude
    return tuple(assess_liquefaction(each, amax, magnitude) for each in project.profiles)


def on_liquefiable_ground(project: Project, found: tuple[Liquefaction, ...]) -> Project:
    if not any(each.ranges for each in found):
        return project
    return replace(project, profiles=tuple(map(with_liquefiable_layers, found)))


def with_hazards(result: ProjectDesign, found: tuple[Liquefaction, ...]) -> ProjectDesign:
    project = result.project
    rafts = tuple(design_raft(raft, project.profiles) for raft in project.rafts)
    warnings = distinct(
        result.design_warnings,
        *(each.warnings for each in rafts),
        liquefaction_warnings(found),
        _unchecked(project),
    )
    return replace(result, design_warnings=warnings, rafts=rafts, liquefaction=found)


def _unchecked(project: Project) -> Iterator[Notice]:
    settings = project.settings
    liquefies = any(each.can_liquefy for each in project.profiles)
    if liquefies and project.piles and all(x.limit_state != "seismic" for x in project.loads.cases):
        text = Text(
            "No load case is seismic, so the piles are not checked in liquefied ground. ¶ Give the "
            "seismic combinations."
        )
        yield Notice("liquefaction-no-seismic-case", text)
    if project.rafts and (liquefies or (project.actions and project.actions.seismic)):
        text = Text("The rafts are checked under static loads only, and not in liquefied ground.")
        yield Notice("raft-seismic-unchecked", text)
    if project.rafts and (settings.code != "ntc2018" or settings.factors != Factors()):
        text = Text(
            "The rafts are checked with the factors of NTC 2018, whatever code or factors the "
            "piles have."
        )
        yield Notice("raft-code", text)
