"""How a part's lots have fared."""

from collections.abc import Sequence

import numpy as np

from asplan_gui.core.arrays import Floats, floats

RECENT_LOTS = 20


def running_acceptance(accepted: Sequence[bool]) -> Floats:
    """After each lot, the share accepted among the last `RECENT_LOTS` lots."""
    counts = np.convolve(floats(accepted), np.ones(RECENT_LOTS))[: len(accepted)]
    return floats(counts / np.minimum(np.arange(1, len(accepted) + 1), RECENT_LOTS))
