"""The columns that a layout and a record of the driving share: names, heights and blocks."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pilekit.arrays import FloatArray
from pilekit.notices import Notice
from pilekit.piles.posts import Names
from pilekit.readers.tables.table import DataTable
from pilekit.text import Text

ANY_NAMES = ("name", "nome", "id", "sigla", "codice", "label", "point", "punto", "no", "nr", "n")
_POST_IDS = (
    *("pileid", "postid", "idpalo", "pilename", "postname", "nomepalo"),
    *("pileno", "postno", "pilenumber", "postnumber", "npalo"),
)
POST_NAMES = ("pile", "post", "palo", *_POST_IDS, *ANY_NAMES, "number", "numero")
HEADINGS = {
    key: tuple(names.split())
    for key, names in {
        "frame": "frame tracker table",
        "block": "block blocco sottocampo campo subfield pvarea",
        "reveal": "reveal pilereveallength pilereveal reveallength revealheight freelength stickup "
        "heightaboveground fuoriterra altezzafuoriterra sporgenza",
        "ground_level": "groundlevel zterrainenter zground groundz groundelevation terrainlevel "
        "zterrain quotaterreno zterreno",
        "top_level": "toplevel zframeattach ztop topz topelevation topofpile quotatesta ztesta",
    }.items()
}
_OTHER_UNIT = re.compile(r"(?i)\b(feet|ft|piedi|inches|in [cm]m|(centi|milli)met\w+)\b")
_MATTERS = re.compile(
    r"\b(z\d?|h|height|altezza|level|elev\w*|quota|reveal|length|lunghezza|embedment|depth|"
    r"infissione|profondita|section|sezione|profil[eo]|zon[ea]|load|carico|slope|pendenza|"
    r"inclina\w+|piombo|verticalita|"
    r"tilt|plumb|refusal|rifiuto|time|tempo|top|testa|tip|punta|ground|terreno|[ef]g|cut\w*|"
    r"taglio|offset|d[xyz]|preforo|pre ?drill\w*|extension|prolunga)\b"
)


def lengths(table: DataTable, column: int | None, voids: Collection[str] = ()) -> FloatArray | None:
    """In m, which they are unless the heading gives a unit. None for a column that is empty."""
    if column is None or not any(table.texts(column)):
        return None
    in_title = any(map(_OTHER_UNIT.search, table.titles))  # then each heading must say
    return table.numbers(column, voids) * table.scale(column, "length", None if in_title else "m")


def shared(texts: Sequence[str]) -> Names:
    """With one string for each value, not for each row."""
    one = {text: text for text in set(texts)}
    return np.array([one[text] for text in texts], dtype=object)


def framed(frames: Sequence[str], names: Sequence[str]) -> list[str]:
    """The names of posts that are numbered within their frames."""
    return [
        f"{frame}-{name}" if frame and name else ""
        for frame, name in zip(frames, names, strict=True)
    ]


def unused(table: DataTable, used: Collection[int | None]) -> Iterator[Notice]:
    """Warns of the columns that were not read, and look as if they mattered."""
    if names := [
        heading.text
        for column, heading in enumerate(table.headings)
        if column not in used and _MATTERS.search(heading.words) and any(table.texts(column))
    ]:
        text = Text(
            "These columns are not used, and what they hold is not checked: {names}. ¶ If one is a "
            "post's height or a level, head it reveal, ground level or top level.",
            names=names,
        )
        yield Notice("column-unused", text)
