"""The posts of a whole job, as they were driven."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

from pilekit.errors import InputError
from pilekit.inputs import listed, of_kind
from pilekit.notices import distinct
from pilekit.presentation import project_file
from pilekit.project.record import Project
from pilekit.project.result import ProjectDesign, as_project_design
from pilekit.project.tested import design_project
from pilekit.site.as_built import AsBuilt, judge_site
from pilekit.site.preparation import Progress
from pilekit.site.records import DrivenPosts
from pilekit.site.result import SiteDesign


def judge_posts(
    job: Project | ProjectDesign | SiteDesign,
    records: DrivenPosts | Iterable[DrivenPosts],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> AsBuilt:
    """Judge each post of a site in its own zones, at its own embedment and height.

    Args:
        job: A project is designed first, with its load tests if it has any.
        executor, progress: As for `design_site`.
    """
    remedy = "Pass DrivenPosts(...), or what `read_records` gives."
    given = [of_kind(each, DrivenPosts, "records", remedy) for each in listed(records)]
    if isinstance(job, Project):
        job = design_project(job, executor=executor, progress=progress)
    design = as_project_design(job, "job")
    project = design.project
    if design.site is None:
        cause = "There is no layout, so there are no posts to judge."
        remedy = "Give layout under [site]."
        raise InputError("layout-missing", cause, remedy, project_file(project.inputs))
    of_design = [each for each in design.design_warnings if each.code != "crs-missing"]
    failed = [each.test for each in design.evaluation.unanswered] if design.evaluation else []
    rejected = [test.post for test in failed if test.post and test.purpose == "proof"]
    found = judge_site(design.site, given, rejected, executor, progress or (lambda *step: None))
    return replace(
        found,
        warnings=distinct(found.warnings, of_design),
        disproved=bool(failed),
        name=project.name,
        presentation=project.presentation,
        inputs=project.inputs,
    )
