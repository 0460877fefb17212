"""The names of the ways in which lots and gauges differ from what a plan assumes."""

from asplan_gui.core.plans.variables.scenarios import ROOM_AMONG_STRAYS, Departure
from asplan_gui.text.language import tr


def departure_name(departure: Departure) -> str:
    """Its name in a table."""
    return {
        Departure.SKEW: tr("A skewed lot"),
        Departure.TAILS: tr("Heavy tails"),
        Departure.ZERO_BOUNDED: tr("A zero-bounded lot"),
        Departure.STRAYS: tr("Strays in a good lot"),
        Departure.NOISE: tr("A noisy gauge"),
        Departure.STEP: tr("A coarse gauge"),
        Departure.BIAS: tr("A biased gauge"),
    }[departure]


def size_name(departure: Departure) -> str:
    """What a departure's size is. A zero-bounded lot has none."""
    return {
        Departure.SKEW: tr("σ of its logarithm"),
        Departure.TAILS: tr("Degrees of freedom of t"),
        Departure.STRAYS: tr("Their distance, in σ"),
        Departure.NOISE: tr("Its σ, in % of the lot's"),
        Departure.STEP: tr("Its step, in % of the lot's σ"),
        Departure.BIAS: tr("Its bias, in % of the lot's σ"),
    }[departure]


def method_note(lots: int) -> str:
    """How the figures were found."""
    return tr(
        "Each figure is the worst case for either direction and any split, simulated from {lots:,} "
        "lots. ± is its error at 95%. Among strays, the good items are {room:g} σ from the limit."
    ).format(lots=lots, room=ROOM_AMONG_STRAYS)
