"""How many rows each group may give, as a matroid with colours, and which groups conflict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from fmsm_ref.exact.feasibility import Conflict, find_conflict
from fmsm_ref.fast.arrays import Indices
from fmsm_ref.formats.tables.table import label
from fmsm_ref.model.constraints import Constraints
from fmsm_ref.model.errors import InfeasibleError, InputError, excerpt
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.laminar import LaminarMatroid
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.numbers.reading import entries, natural
from fmsm_ref.selection.columns import find, listing
from fmsm_ref.selection.groups import RowGroups, group_name

Range: TypeAlias = int | tuple[int | None, int | None]
"""An exact count, or the least and the most; None leaves that side open."""

MAX_SIZE = 5_000
OTHERS = "*"
"""The name that stands for every group that is not named."""


@dataclass(frozen=True)
class Quota:
    """Group g of the grouping gives `lower[g]` to `upper[g]` rows."""

    grouping: RowGroups
    lower: tuple[int, ...]
    upper: tuple[int, ...]


def color_quota(colors: RowGroups, size: int, bounds: object) -> Quota:
    """The floor and the ceiling of each colour's share, or the bounds that are given.

    Once some are given the shares no longer add up, so the colours not named are free.
    """
    if bounds is None:
        total = len(colors.group)
        ranges = [(size * rows // total, -(-size * rows // total)) for rows in colors.counts()]
    else:
        given = _by_group(colors, bounds, "bounds")
        ranges = [
            _range(given.get(at, (None, None)), size, f"bounds[{excerpt(name)}]")
            for at, name in enumerate(colors.names)
        ]
    return Quota(colors, *zip(*ranges, strict=True))


def block_quota(blocks: RowGroups, size: int, caps: object) -> Quota:
    """The ceiling of each block's share, or the caps that are given; other blocks have none."""
    if caps is None:
        upper = color_quota(blocks, size, None).upper
    else:
        given = _by_group(blocks, caps, "caps")
        upper = tuple(
            min(size, natural(given.get(at, size), f"caps[{excerpt(name)}]"))
            for at, name in enumerate(blocks.names)
        )
    return Quota(blocks, (0,) * len(upper), upper)


def _by_group(grouping: RowGroups, given: Any, field: str) -> dict[int, object]:
    """What is given for all groups, or by name, by the number of the group."""
    everyone = range(len(grouping.names))
    if hasattr(given, "iloc"):
        # A Series has a count for each group in its index, and a frame a least and a most.
        pairs = zip(given.index, given.to_numpy(object).tolist(), strict=True)
    elif isinstance(given, Mapping):
        pairs = zip(given.keys(), given.values(), strict=True)
    else:
        return dict.fromkeys(everyone, given)
    others: dict[int, object] = {}
    named: dict[int, object] = {}
    for name, value in pairs:
        if name == OTHERS and OTHERS not in grouping.names:
            others = dict.fromkeys(everyone, value)
            continue
        combined = isinstance(name, tuple) and label(name) not in grouping.names
        wanted = group_name([*map(label, name if combined else [name])])
        at = find(wanted, grouping.names, field, "group")
        if at in named:
            raise InputError(field, f"{excerpt(grouping.names[at])} is given twice")
        named[at] = value
    return others | named


def _range(given: object, size: int, field: str) -> tuple[int, int]:
    first, last = entries(given, field, 2) if hasattr(given, "__len__") else (given, given)
    low = 0 if first is None else natural(first, field)
    high = max(low, size) if last is None else natural(last, field)
    if low > high:
        raise InputError(field, f"the least, {excerpt(low)}, is above the most, {excerpt(high)}")
    return low, min(high, max(low, size))


@dataclass(frozen=True)
class RowLimits:
    """Exactly `size` rows, within the bounds of the colours and the caps of the blocks."""

    size: int
    colors: Quota
    blocks: Quota | None

    def matroid(self, rows: Indices) -> Matroid:
        """The size and the caps, on these rows."""
        if self.blocks is None:
            return UniformMatroid(len(rows), self.size)
        members: list[list[int]] = [[] for _ in self.blocks.upper]
        for element, block in enumerate(self.blocks.grouping.group[rows].tolist()):
            members[block].append(element)
        capped = zip(members, self.blocks.upper, strict=True)
        sets = [(block, cap) for block, cap in capped if cap < min(len(block), self.size)]
        return LaminarMatroid(len(rows), [*sets, (range(len(rows)), self.size)])

    def fairness(self, rows: Indices) -> Fairness:
        """The colours and their bounds, on these rows."""
        color = self.colors.grouping.group[rows].tolist()
        return Fairness(color, self.colors.lower, self.colors.upper)

    def reservoir(self, order: Indices) -> Indices:
        """For each colour, the first rows in this order that the size and the caps let in.

        They span their colour, so they can meet the quotas whenever all the rows can.
        """
        color = self.colors.grouping.group
        if self.blocks is not None:
            block, caps = self.blocks.grouping.group[order], np.array(self.blocks.upper)
            order = order[_earlier_equals(color[order] * len(caps) + block) < caps[block]]
        return order[_earlier_equals(color[order]) < self.size]


def _earlier_equals(keys: Indices) -> Indices:
    """For each key, how many equal ones come before it."""
    order = np.argsort(keys, kind="stable")
    earlier = np.empty_like(order)
    earlier[order] = np.arange(len(keys)) - keys[order].searchsorted(keys[order])
    return earlier


def require_size(size: int, rows: int) -> None:
    """Refuse a size that the table, or this program, cannot give."""
    if size > rows:
        raise InfeasibleError(f"the size is {excerpt(size)}, but there are only {rows:,} rows")
    if not 1 <= size <= MAX_SIZE:
        raise InputError("size", f"must lie between 1 and the limit of {MAX_SIZE:,}, got {size:,}")


def require_satisfiable(constraints: RowLimits) -> None:
    """Raise `InfeasibleError`, naming the groups at fault, unless some choice meets the quotas."""
    colors, size = constraints.colors, constraints.size
    available = colors.grouping.counts()
    for color, (low, held) in enumerate(zip(colors.lower, available, strict=True)):
        if low > held:
            who = _named(colors, [color])
            raise InfeasibleError(f"{who} needs at least {excerpt(low)} rows, but has only {held}")
    if sum(colors.lower) > size:
        who = _named(colors, [c for c, low in enumerate(colors.lower) if low], colors.lower)
        cause = f"the lower bounds of {who} add up to {sum(colors.lower)}"
        raise InfeasibleError(f"{cause}, but the size is {size}")
    # A set that meets the lower bounds grows to the largest size without breaking them.
    _require_room(constraints)
    if constraints.blocks is not None and any(colors.lower):
        rows = constraints.reservoir(np.flatnonzero(np.array(colors.lower)[colors.grouping.group]))
        if conflict := find_conflict(
            Constraints(constraints.matroid(rows), constraints.fairness(rows))
        ):
            raise InfeasibleError(_explained(conflict, colors, constraints.blocks))


def _named(quota: Quota, groups: Sequence[int], numbers: Sequence[int] | None = None) -> str:
    names = [
        excerpt(quota.grouping.names[g]) + (f" ({numbers[g]})" if numbers else "") for g in groups
    ]
    return f"{quota.grouping.title} {listing(names)}"


def _explained(conflict: Conflict, colors: Quota, blocks: Quota) -> str:
    rows = np.flatnonzero(np.isin(colors.grouping.group, conflict.colors))
    held = blocks.grouping.counts(rows.tolist())
    binding = [b for b, count in enumerate(held) if count > blocks.upper[b]]
    return (
        f"the lower bounds of {_named(colors, conflict.colors, colors.lower)} ask for "
        f"{conflict.required} rows, but the caps on {_named(blocks, binding, blocks.upper)} "
        f"let at most {conflict.rank} of those rows in"
    )


def _require_room(constraints: RowLimits) -> None:
    """The most rows within the upper bounds and the caps is a flow, and its cut says why."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    colors, blocks, size = constraints.colors, constraints.blocks, constraints.size
    color = colors.grouping.group
    block = blocks.grouping.group if blocks else np.zeros_like(color)
    caps = blocks.upper if blocks else (size,)
    first = len(colors.upper)
    source, sink = first + len(caps), first + len(caps) + 1
    tails = np.r_[np.full(first, source), color, first + np.arange(len(caps))]
    heads = np.r_[np.arange(first), first + block, np.full(len(caps), sink)]
    room = np.r_[colors.upper, np.ones_like(color), caps].astype(np.int32)
    arcs = (tails.astype(np.int32), heads.astype(np.int32))
    network = coo_array((room, arcs), shape=(sink + 1, sink + 1)).tocsr()
    flow = maximum_flow(network, source, sink)
    if flow.flow_value >= size:
        return
    reached = {*breadth_first_order((network - flow.flow) > 0, source, return_predecessors=False)}
    full = [c for c in range(first) if c not in reached]
    capped = [b for b in range(len(caps)) if first + b in reached]
    others = flow.flow_value - sum(colors.upper[c] for c in full) - sum(caps[b] for b in capped)
    reasons = [f"the upper bounds of {_named(colors, full, colors.upper)}"] if full else []
    reasons += [f"the caps on {_named(blocks, capped, caps)}"] if blocks and capped else []
    reasons += [f"the {others} rows outside those groups"] if others else []
    raise InfeasibleError(
        f"the size is {size}, but {' and '.join(reasons)} allow at most {flow.flow_value} rows"
    )
