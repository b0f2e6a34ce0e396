"""Flows in a table: the cheapest one, and the cycles that change cells and keep all sums."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evencut.inputs.weights import Counts

Arc: TypeAlias = tuple[int, int]  # its tail and its head

_BITS = 2  # of the costs, in each round
LARGEST_BOTTOM = 2 ** (62 - _BITS)  # of a cost that is held in int64


def reverse(successors: Sequence[Sequence[int]]) -> list[list[int]]:
    """The graph with every edge turned round."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for node, heads in enumerate(successors):
        for head in heads:
            predecessors[head].append(node)
    return predecessors


def strong_components(successors: Sequence[Sequence[int]]) -> list[int]:
    """A label for each node, which two share if they lie on a cycle. This is Kosaraju's method.

    >>> strong_components([[1], [0, 2], []])
    [0, 0, 2]
    """
    labels, predecessors = [-1] * len(successors), reverse(successors)
    for root in reversed(_as_finished(successors)):
        if labels[root] >= 0:
            continue
        labels[root], waiting = root, [root]
        for node in waiting:
            for tail in predecessors[node]:
                if labels[tail] < 0:
                    labels[tail] = root
                    waiting.append(tail)
    return labels


def _as_finished(successors: Sequence[Sequence[int]]) -> list[int]:
    """The nodes in the order in which a depth-first search leaves them."""
    finished, seen = [], [False] * len(successors)
    stack = [(-1, iter(range(len(successors))))]
    while stack:
        for head in stack[-1][1]:
            if not seen[head]:
                seen[head] = True
                stack.append((head, iter(successors[head])))
                break
        else:
            finished.append(stack.pop()[0])
    return finished[:-1]


def turns(arcs: Iterable[Arc], wanted: Iterable[Arc], split: int) -> Iterator[Arc]:
    """Turn cycles round until each wanted arc is reversed, if those before it allow.

    Every arc joins a node below ``split`` and one that is not. Yields each arc as it is turned.
    A wanted arc that is reversed already stays so.
    """
    graph = _Graph(arcs, split)
    for start, end in wanted:
        if graph.has(start, end):
            for tail, head in pairwise([start, *graph.path(end, start)]):
                graph.toggle(tail, head)
                graph.toggle(head, tail)
                yield tail, head
        for tail, head in ((start, end), (end, start)):
            if graph.has(tail, head):
                graph.toggle(tail, head)


class _Graph:
    """Sets of nodes are the bits of an int, so that a search takes a step for each node."""

    def __init__(self, arcs: Iterable[Arc], split: int) -> None:
        self.heads: dict[int, int] = defaultdict(int)
        self.tails: dict[int, int] = defaultdict(int)
        for arc in arcs:
            self.toggle(*arc)
        self.first_side = (1 << split) - 1
        # For each node of the first side, those that may still lie on a cycle with it.
        self.parts = [(2 << max(self.heads.keys() | self.tails.keys(), default=0)) - 1] * split

    def has(self, tail: int, head: int) -> bool:
        return bool(self.heads[tail] >> head & 1 if head < tail else self.tails[head] >> tail & 1)

    def toggle(self, tail: int, head: int) -> None:
        self.heads[tail] ^= 1 << head
        self.tails[head] ^= 1 << tail

    def path(self, start: int, goal: int) -> list[int]:
        """A shortest path with both its ends, or nothing."""
        part = self.parts[min(start, goal)]
        lasts, levels, seen = self.tails[goal] & part, [1 << start], 1 << start
        if not (lasts and part >> max(start, goal) & 1):
            return []
        while not levels[-1] & lasts:
            levels.append(self._onward(levels[-1], part & ~seen, lasts))
            seen |= levels[-1]
            if not levels[-1]:  # nothing leads out of what was seen
                halves = part & ~seen, seen
                for node in _bits(part & self.first_side):
                    self.parts[node] = halves[seen >> node & 1]
                return []
        path = [goal]
        for level in reversed(levels):
            path.append((level & self.tails[path[-1]]).bit_length() - 1)
        return path[::-1]

    def _onward(self, level: int, unseen: int, lasts: int) -> int:
        """The next level, or enough of it to hold one of the lasts. The smaller side is visited."""
        unseen &= ~self.first_side if level & self.first_side else self.first_side
        if unseen.bit_count() < level.bit_count() // 8:
            return sum(1 << node for node in _bits(unseen) if self.tails[node] & level)
        reached = 0
        for node in _bits(level):
            if (reached := reached | self.heads[node]) & lasts:
                break
        return reached & unseen


def _bits(bits: int) -> Iterator[int]:
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position


# The cheapest way to turn arcs round so that no node has a surplus. This is a minimum-cost flow in
# which every arc carries one unit. The costs are read a few bits at a time, so that the search
# works on small integers however long they are. The algorithm page says why the result is exact.


class Network:
    """The arcs that are still open, as they point now.

    Turning one round moves a unit of surplus from its tail to its head, at the cost
    ``top / bottom``. Turning it back repays that.
    """

    def __init__(self, tails: Counts, heads: Counts, surplus: Counts) -> None:
        self.tails, self.heads, self.surplus = tails, heads, surplus
        self.numbers = np.arange(tails.size)  # of the open arcs among all
        self.turned = np.zeros(tails.size, bool)  # for all arcs
        self._costs = np.zeros(tails.size, np.int64)  # so far, and less the nodes' prices

    def solve(self, tops: NDArray[Any], bottoms: NDArray[Any], longest: int) -> None:
        """Find a cheapest flow, in a graph whose cycles have at most ``longest`` arcs.

        Afterwards every open arc lies on a cycle, and every cycle costs nothing.
        """
        scale = 1
        while True:
            digits = tops // bottoms
            tops = (tops - digits * bottoms) << _BITS
            digits = digits.astype(np.int64)
            self._costs <<= _BITS
            self._costs += np.where(self.turned[self.numbers], -digits, digits)
            self._turn(np.flatnonzero(self._costs < 0))
            self._balance()
            # The bits to come change a cycle's cost by less than one for each arc.
            kept = np.flatnonzero(self._costs < longest)
            is_last = _all_divide_less_than(bottoms[kept], scale // (2 * longest**2))
            if is_last or 2 * kept.size < self.numbers.size or kept.size < 4 * self.surplus.size:
                kept = self._on_cycles(kept)
            self.tails, self.heads = self.tails[kept], self.heads[kept]
            self.numbers, self._costs = self.numbers[kept], self._costs[kept]
            tops, bottoms, scale = tops[kept], bottoms[kept], scale << _BITS
            if is_last or not kept.size:
                return

    def _turn(self, arcs: NDArray[np.intp]) -> None:
        tails, heads, nodes = self.tails[arcs], self.heads[arcs], self.surplus.size
        self.surplus += np.bincount(heads, minlength=nodes) - np.bincount(tails, minlength=nodes)
        self.tails[arcs], self.heads[arcs] = heads, tails
        self._costs[arcs] *= -1
        self.turned[self.numbers[arcs]] ^= True

    def _balance(self) -> None:
        """Send all that goes for free, then make the cheapest way onward free, and so on."""
        while self.surplus.any():
            free = np.flatnonzero(self._costs == 0)
            flow = _FreeFlow(self.tails[free], self.heads[free], self.surplus)
            reached = flow.saturate()
            self._turn(free[np.array(flow.tails, np.int64) != self.tails[free]])
            if reached.any():
                crossing = reached[self.tails].astype(np.int64) - reached[self.heads]
                self._costs -= crossing * self._costs[crossing > 0].min()

    def _on_cycles(self, arcs: NDArray[np.intp]) -> NDArray[np.intp]:
        tails, heads = self.tails[arcs], self.heads[arcs]
        labels = np.array(strong_components(_by_node(tails, heads, self.surplus.size)))
        return np.asarray(arcs[labels[tails] == labels[heads]])


class _FreeFlow:
    """A maximum flow from the nodes with a surplus to those that lack some, by Dinic's method."""

    def __init__(self, tails: Counts, heads: Counts, surplus: Counts) -> None:
        self.tails: list[int] = tails.tolist()
        self._ends: list[int] = (tails + heads).tolist()  # less one end, this is the other
        self._surplus: list[int] = surplus.tolist()
        arcs = np.tile(np.arange(tails.size), 2)
        self._arcs = _by_node(np.concatenate([tails, heads]), arcs, surplus.size)

    def saturate(self) -> NDArray[np.bool_]:
        """Send all that can be sent. Returns the nodes that the surplus left over can reach."""
        while True:
            sources = [node for node, units in enumerate(self._surplus) if units > 0]
            levels, onward = self._levels(sources)
            if all(self._surplus[node] >= 0 for node in onward):
                return np.array(levels) >= 0
            for source in sources:
                while self._surplus[source] and self._send(source, onward):
                    pass

    def _levels(self, sources: list[int]) -> tuple[list[int], dict[int, list[int]]]:
        """Each node's distance from the sources, and its arcs that lead one step further."""
        tails, ends, levels = self.tails, self._ends, [-1] * len(self._surplus)
        for source in sources:
            levels[source] = 0
        waiting, onward = sources.copy(), {}
        for node in waiting:
            level, usable = levels[node] + 1, []
            for arc in self._arcs[node]:
                if tails[arc] == node:
                    head = ends[arc] - node
                    if levels[head] < 0:
                        levels[head] = level
                        waiting.append(head)
                    if levels[head] == level:
                        usable.append(arc)
            onward[node] = usable
        return levels, onward

    def _send(self, source: int, onward: dict[int, list[int]]) -> bool:
        """Send one unit if a path is left. An arc is tried no more once it is used or is stuck."""
        path = [source]
        while self._surplus[node := path[-1]] >= 0:
            if onward[node]:
                path.append(self._ends[onward[node][-1]] - node)
            elif node == source:
                return False
            else:
                path.pop()
                onward[path[-1]].pop()
        for tail in path[:-1]:
            arc = onward[tail].pop()
            self.tails[arc] = self._ends[arc] - tail
        self._surplus[source] -= 1
        self._surplus[node] += 1
        return True


def _by_node(nodes: Counts, items: Counts, size: int) -> list[list[int]]:
    """The items that each node has."""
    in_order = items[np.argsort(nodes, kind="stable")].tolist()
    stops = np.cumsum(np.bincount(nodes, minlength=size)).tolist()
    return [in_order[start:stop] for start, stop in zip([0, *stops], stops, strict=False)]


def _all_divide_less_than(bottoms: NDArray[Any], limit: int) -> bool:
    """Whether the least common multiple is below the limit, which spares finding a vast one."""
    if bottoms.max(initial=0) >= limit:
        return False
    return all(multiple < limit for multiple in accumulate(set(bottoms.tolist()), math.lcm))
