"""The field tests of a whole project."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pilekit.codes.factors import factor_warnings
from pilekit.design.limit_states import standing
from pilekit.errors import InputError
from pilekit.loadtests.plan import Plan, expected_misses, plan_for
from pilekit.loadtests.programme import TestedPile
from pilekit.loadtests.typed import typed_subject
from pilekit.notices import Notice, distinct
from pilekit.presentation import project_file
from pilekit.project import Designed, Project, as_project_design, design_project
from pilekit.project.tested import plan_of
from pilekit.text import Text


def plan_tests(job: Project | Designed) -> Plan:
    """The pilot and proof tests of a design, of several, of a site, or of a project.

    A project is designed first, unless it has no ground: its targets then come from its loads.
    """
    if isinstance(job, Project) and job.piles and not job.profiles:
        return replace(_from_loads(job), presentation=job.presentation, inputs=job.inputs)
    result = design_project(job) if isinstance(job, Project) else as_project_design(job, "project")
    plan = plan_of(result)
    of_design = _failing(plan.subjects), _of_targets(result.project)
    return replace(plan, warnings=distinct(*of_design, plan.warnings, expected_misses(plan)))


def _of_targets(project: Project) -> Iterator[Notice]:
    """Warnings about the loads and the factors bear on the tests as they do on the design."""
    yield from project.loads.warnings
    yield from project.comparison.warnings if project.comparison else ()
    yield from factor_warnings(project.settings.rules, project.settings.factors)
    yield from project.tests.unusual("[tests]")


def _failing(subjects: Sequence[TestedPile]) -> Iterator[Notice]:
    for subject in subjects:
        if subject.design and not subject.design.passed:
            text = Text(
                "{pile}: the calculation does not hold at {embedment:.2f} m, the embedment of the "
                "tests. ¶ See pilekit design.",
                pile=subject.label,
                embedment=subject.embedment,
            )
            yield Notice("tested-design-fails", text)


def _from_loads(project: Project) -> Plan:
    rules = project.tests
    text = Text(
        "The project has no ground, so the targets come from its loads alone. Neither the "
        "embedment nor the steel is verified."
    )
    notices = [Notice("targets-from-loads", text)]
    if rules.basis == "soundings" and rules.soundings is None:
        rules = replace(rules, basis="load_tests", count=rules.count or 1)
        text = Text(
            "With no soundings, the targets rest on the number of pilot tests: {count:d} of each "
            "kind. ¶ Give count, or soundings, under [tests].",
            count=rules.count,
        )
        notices.append(Notice("basis-assumed", text))
    settings = replace(project.settings, tests=rules)
    try:
        subjects = [
            typed_subject(
                standing(pile, project.loads), project.loads.cases, settings, rules.soundings
            )
            for pile in project.piles
        ]
    except InputError as error:
        raise error.at(project_file(project.inputs)) from None
    plan = plan_for(project.name, subjects, rules)
    warnings = distinct(notices, project.warnings, _of_targets(project), plan.warnings)
    return replace(plan, warnings=warnings)
