"""The table of best completions, which lets a search through a band avoid every dead end."""

from typing import NamedTuple

import numpy as np

from bikp.exact.core import COST, GAP, LOSS, Core
from bikp.kernel import first_at_least, inner_kernel, is_raised, kernel, with_room

# The most rows that one band's table or search may hold; it keeps a thread under about 2 GB.
MAX_ROWS = 20_000_000


class Table(NamedTuple):
    rows: np.ndarray
    starts: np.ndarray


@kernel
def completion_table(reduced: Core, max_rows: int, flag: np.ndarray) -> tuple[Table, bool]:
    """For each k, the undominated (cost, gain) of flipping some of the first k core items.

    Stage k is `table[starts[k]:starts[k + 1]]`, rising in both columns. A pair that no later flips could bring
    into the band is left out, which keeps the lists short however large the weights are. The last result is
    False when the table was abandoned.
    """
    core, base, _ = reduced
    room, gap = base[COST], base[GAP]
    fill_rates, shed_rates = _least_loss_rates(core)
    table = np.zeros((4096, 2), np.int64)
    starts = np.zeros(len(core) + 2, np.int64)
    starts[1] = size = 1
    for k in range(len(core)):
        start, end = starts[k], starts[k + 1]
        if is_raised(flag) or size > max_rows:
            return Table(table, starts), False
        table = with_room(table, size, size + 2 * (end - start) + 1)
        flip_cost, flip_gain = core[k, COST], core[k, COST] - core[k, LOSS]
        next_loss = core[k + 1, LOSS] if k + 1 < len(core) else gap + 1
        fill_rate, shed_rate = fill_rates[k + 1], shed_rates[k + 1]
        kept = flipped = start
        best = -(2**62)
        while kept < end or flipped < end:
            kept_cost = table[kept, 0] if kept < end else 2**62
            flipped_cost = table[flipped, 0] + flip_cost if flipped < end else 2**62
            cost = min(kept_cost, flipped_cost)
            kept_gain = table[kept, 1] if kept_cost == cost else best
            flipped_gain = table[flipped, 1] + flip_gain if flipped_cost == cost else best
            gain = max(kept_gain, flipped_gain)
            kept += kept_cost == cost
            flipped += flipped_cost == cost
            spare, left = gap - (cost - gain), room - cost
            in_band = (left >= 0) & (left <= spare)
            repairable = (next_loss <= spare) & (max(left * fill_rate, -left * shed_rate) <= spare)
            table[size, 0], table[size, 1] = cost, gain
            size += (gain > best) & (in_band | repairable)
            best = max(best, gain)
        starts[k + 2] = size
    return Table(table, starts), True


@kernel
def _least_loss_rates(core: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the items from k on: the least loss for each unit of room filled, and for each unit of excess shed."""
    fill, shed = np.empty(len(core) + 1), np.empty(len(core) + 1)
    shade = 1 - 1e-12  # Rounding must never make a bound too strong.
    fill_rate, shed_rate = shade, 1e30
    for k in range(len(core), -1, -1):
        if k < len(core) and core[k, COST] > 0:
            fill_rate = min(fill_rate, shade * core[k, LOSS] / core[k, COST])
        elif k < len(core) and core[k, COST] < 0:
            shed_rate = min(shed_rate, -shade * core[k, LOSS] / core[k, COST])
        fill[k], shed[k] = fill_rate, shed_rate
    return fill, shed


@kernel
def least_gap(completions: Table, base: np.ndarray) -> int:
    """How far the best solution in the table falls short of the bound; the whole gap if it holds none."""
    table, starts = completions
    beyond = first_at_least(table, starts[-2], starts[-1], base[COST] + 1)
    return base[COST] - table[beyond - 1, 1] if beyond > starts[-2] else base[GAP]


@inner_kernel
def can_complete(completions: Table, stage: int, room: int, needed: int) -> bool:
    """Whether flips among the first `stage` items can gain `needed` at a cost of at most `room`."""
    table, starts = completions
    beyond = first_at_least(table, starts[stage], starts[stage + 1], room + 1)
    return beyond > starts[stage] and table[beyond - 1, 1] >= needed
