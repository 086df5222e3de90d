"""What must yet be done or known, though every check may hold. It stands beside the verdict."""

from collections.abc import Iterator

from pilekit.document import Block, Paragraph
from pilekit.project import ProjectDesign
from pilekit.text import Text, abridged


def reservations(result: ProjectDesign) -> list[Block]:
    return [Paragraph(text, "fail") for text in _texts(result)]


def _texts(result: ProjectDesign) -> Iterator[Text]:
    profiles = result.project.profiles
    if result.project.loads.preliminary:
        yield Text("The loads are preliminary: repeat the design with the structural model's.")
    if result.passed and result.evaluation and not all(x.passed for x in result.evaluation.groups):
        yield Text(
            "Not every group of load tests is accepted. The groups are judged on the piles that "
            "were tested, and the design takes in what the pilot tests showed. Any further test "
            "that the warnings ask for is to be made before the works."
        )
    if any(each.code == "tests-identical" for each in result.design_warnings):
        yield Text("Some load tests have the very same readings. A copy must not count as a test.")
    if names := abridged(each.name for each in profiles if each.water_depth is None):
        yield Text(
            "The result holds only in dry ground, since no water table is given for: {names}.",
            names=names,
        )
    if any(each.can_liquefy for each in profiles):
        yield Text(
            "Some of the ground can liquefy. What that does to the works, beyond the checks of "
            "this report, is for the designer to judge: see the warnings."
        )
    if names := abridged(x.profile.name for x in result.liquefaction if x.is_open):
        yield Text("Liquefaction is neither excluded nor assessed in: {names}.", names=names)
