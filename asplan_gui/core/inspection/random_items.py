"""The items to pull from a lot, drawn at random."""

from itertools import pairwise
from random import Random

from asplan_gui.core.model.part import Part


def draw_items(part: Part, lot_size: int, chance: Random) -> list[int]:
    """Item numbers from 1, in the order of inspecting. Each sample takes the first of them.

    They rise between the places where some characteristic may stop, which eases the pulling and
    leaves every characteristic's sample a random one.
    """
    ends = sorted(
        {
            0,
            *(
                min(n, lot_size)
                for characteristic in part.characteristics
                for n in characteristic.cumulative_sizes
            ),
        }
    )
    drawn = chance.sample(range(1, lot_size + 1), ends[-1])
    return [item for start, end in pairwise(ends) for item in sorted(drawn[start:end])]
