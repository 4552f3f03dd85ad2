"""The front that follows the instance in a mobkp file."""

import re
from itertools import islice

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.fronts.points import FrontOptions, FrontPoint, as_line
from refpk.formats.instances import mobkp
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import rows_of


def is_mobkp(text: str) -> bool:
    first = [row.words for row in islice(rows_of(text), 3)]
    spaced = not any(re.search("[,;]", "".join(words)) for words in first)
    return spaced and len(first) == 3 and len(first[0]) == 2 and len(first[1]) == 1


def points_of(text: str, options: FrontOptions) -> list[FrontPoint]:
    chosen = options.columns or options.objectives
    instance, front, _ = mobkp.read_with_front(text, ReadOptions(objectives=chosen))
    if front and len(front[0]) != options.wanted:
        raise InputError(
            f"the front has {len(front[0])} objectives, and the instance has {options.wanted}."
        )
    if instance != options.instance:
        left_out("the instance above the front, which differs from the one that is judged")
    return [FrontPoint(as_line(values)) for values in front]
