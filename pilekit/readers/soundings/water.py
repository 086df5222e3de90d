"""Water and a pre-drilled hole, from the titles. Whatever speaks of either is used, or told."""

import re
from collections.abc import Collection, Iterable, Sequence

from pilekit.notices import Notice
from pilekit.readers.soundings.draft import Draft
from pilekit.readers.soundings.facts import set_predrilled, set_water
from pilekit.readers.soundings.titles import Stated, Titles
from pilekit.text import Text
from pilekit.units import factor

_WATER = (
    r"falda|(?:ground ?)?water ?(?:depth|level|table)|depth to (?:ground ?)?water|ground ?water"
    r"|gw[lt]|grondwater\w*|grundwasser\w*|nappe|niveau d'eau|hydrostatic (?:line|level)"
    r"|(?:nivel|lencol|capa) freatic[oa]|nivel d[aeo']? ?agua|phreatic (?:level|surface)"
    r"|livello (?:piezometrico|freatico|idrico|statico|(?:dell')?acqua)|soggiacenza"
    r"|napa(?: freatica)?|n\.a(?=\.? ?[:=] ?\d)"
)
_PREDRILLED = (
    r"pre-? ?(?:foro|furo|scavo|perfor\w*|hole|drill\w*|excavat\w*|bor\w+|punch\w*)"
    r"|voorge(?:boord|graven)|voorboring|vorbohr\w*|avant-trou|perforacion previa|avampozzo"
    r"|avan ?foro|(?:scavo|foro) preliminare"
)
_OF_WATER = re.compile(rf"\b(?:{_WATER}|water|acqua|agua|eau|wasser\w*|\w*idrostatic\w*|h2o)\b")
_OF_HOLE = re.compile(
    rf"\b(?:{_PREDRILLED}|hand[ -]?(?:dug|auger\w*)|inspection pit"
    r"|quota inizio\W+(?<=-)\d.* p\.? ?c)\b"
)
_NOT_THE_TABLE = re.compile(r"weight|densit|pressur|content|peso|pression|contenuto|spanning|druck")
_NONE = re.compile(r"\b(?:assente|non|no|not|none|dry|geen|kein\w*|sec|sin|sem|nao)\b")
_GROUND = (
    r"quota(?: del)? (?:p\.? ?c\.?|piano(?: di)? campagna|terreno|inizio|prova)"
    r"|(?:ground|surface) (?:level|elevation)|cota(?: del?| do)? (?:terreno|boca)|maaiveld\w*"
)
_DATUM = re.compile(
    r"\bm?s\.? ?l\.? ?m\b|\ba\. ?(?:m\. ?)?s\. ?l\b|\bsea level|livello del mare|"
    r"\b(?:m?nap|m?asl|m?a?od|a?msl|taw|ngf|nh?n|elev\w*|quota|cot[ae]|kote)\b"
)
_BELOW_GROUND = re.compile(r"\b(?:dal? ?p\.? ?c|dal piano|bgl|below (?:ground|surface))")
_ABOVE_GROUND = re.compile(r"\b(?:above (?:the )?(?:ground|surface)|agl|sopra (?:il )?p)")
_AT_SURFACE = re.compile(
    rf"\b(?:{_WATER})\W+(?:(?:sub-?)?affiorante|in superficie"
    r"|al? (?:piano(?: di)? campagna|p\.? ?c\b)|at (?:the )?(?:ground|surface))"
)
_ROSE = re.compile(
    r"\b(?:risal\w+|stabiliz\w+|dopo|after|ris(?:e|es|en|ing)|rose|static\w*"
    r"|max|massim\w|highest|winter|invern\w+|stagional\w|seasonal)\b"
)
_LATER = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d\d?)?) ?(c?m)\b")
_AFLOAT = re.compile(r"sea ?(?:bed|floor)|mudline|offshore|fondale")


def states_water_or_hole(line: str) -> bool:
    titles = Titles([line])
    return bool(titles.stated(_WATER) or titles.stated(_PREDRILLED))


def describe_water(draft: Draft, titles: Titles, metres: float, others: Iterable[str]) -> None:
    """A length with no unit is in that of the depths, `metres` long.

    Args:
        others: Any other words of the table that were not read.
    """
    hole = titles.stated(_PREDRILLED)
    if hole:
        set_predrilled(draft, max(hole.lengths(metres), key=abs))
    water = titles.stated(_WATER)
    used = water.line if water and _set_water(draft, titles, water, metres) else None
    if surface := next(filter(_AT_SURFACE.search, titles.lines), None):
        set_water(draft, 0.0, doubtful=True)
    told = (
        written
        for at, (line, written) in enumerate(zip(titles.lines, titles.written, strict=True))
        if _has_figure(titles.lines, at)
    )
    warn_of_unread(draft, [*told, *others], (used, surface), hole.line if hole else None)


def warn_of_unread(
    draft: Draft,
    words: Sequence[str],
    of_water: Collection[str | None] = (),
    of_hole: str | None = None,
) -> None:
    """Of any words that speak of water or of a hole, but for the lines that were read as such."""
    each_alone = (Titles([line]) for line in words)
    lines = [(x.text, x.written[0]) for x in each_alone if not _NONE.search(x.text)]
    for line, written in lines if draft.source.water_depth is None else ():
        if line not in of_water and _OF_WATER.search(line) and not _NOT_THE_TABLE.search(line):
            text = Text(
                "'{line}' is not plainly a depth of water below ground, and is not used.",
                line=written[:80],
            )
            draft.warn(Notice("water-level-unread", text))
            break
    for line, written in lines:
        if _OF_HOLE.search(line) and line != of_hole:
            text = Text(
                "'{line}' is not plainly the depth of a pre-drilled hole, and is not used.",
                line=written[:80],
            )
            draft.warn(Notice("predrilling-unread", text))
            break


def _has_figure(lines: list[str], at: int) -> bool:
    """In the line or, if it is a row of labels and not a blank field, in the next."""
    below = "" if re.search("[:=]", lines[at]) else "".join(lines[at + 1 : at + 2])
    return re.search(r"\d", lines[at] + below) is not None


def _later_readings(water: Stated, titles: Titles) -> list[float]:
    """As in "3.5 m, rising to 0.5 m": any depths in the words that follow, if they say so."""
    below = titles.lines[titles.lines.index(water.line) + 1 :][:1]
    rest = " ".join([water.line.partition(water.words)[2], *filter(_ROSE.match, below)])
    found = _LATER.findall(rest) if _ROSE.search(rest) else []
    return [float(value.replace(",", ".")) * factor(unit, "length") for value, unit in found]


def _set_water(draft: Draft, titles: Titles, water: Stated, metres: float) -> bool:
    """A level needs the ground's. If it may be either that or a depth, the wetter counts."""
    if _AFLOAT.search(titles.text):
        draft.water_depth = 0.0
        return True
    value, ground = water.length(metres), titles.stated(_GROUND)
    own = water.line.replace(ground.words, "") if ground else water.line
    below = _BELOW_GROUND.search(own)
    is_level = _DATUM.search(own) and not below
    under = ground.length(metres) - value if ground and not below else None
    if (
        is_level
        and under is None
        and value < 0
        and "quota" in own
        and not re.search(r"s\.? ?l", own)
    ):
        under = -value  # a level with no datum is from the ground
    if is_level:
        if under is not None:
            set_water(draft, under, doubtful=True)
        return draft.water_depth is not None
    later = _later_readings(water, titles)
    depth = min(map(abs, (*water.lengths(metres), *later)))
    if _ABOVE_GROUND.search(own[own.find(water.words) :]) or "+" in water.words:
        set_water(draft, 0.0, doubtful=True)
        return True
    if (
        under is not None
        and 0 <= under < depth
        and re.search("level|livello|nive[al]", water.words)
    ):
        set_water(draft, under, doubtful=True)
    else:
        # "Water depth" is also what offshore reports call the depth of the sea.
        at_sea = "water depth" in own and depth > 10
        several = bool(later) or water.other is not None
        set_water(draft, depth, doubtful=not water.unit or at_sea or several)
    return draft.water_depth is not None
