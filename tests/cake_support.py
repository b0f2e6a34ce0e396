"""Instances for the cake tests, and a judge of divisions that shares no code with evencut."""

from fractions import Fraction
from itertools import accumulate, pairwise


def worth(values, start, end, widths=None):
    edges = accumulate(map(Fraction, widths or [1] * len(values)), initial=Fraction(0))
    return sum(
        value * max(0, min(end, right) - max(start, left)) / (right - left)
        for value, (left, right) in zip(values, pairwise(edges), strict=True)
    )


def assert_fair(division, rows, guarantee, *, connected, widths=None):
    """``widths`` has a list for each agent."""
    widths = widths or [[1] * len(row) for row in rows]
    length, shares = sum(widths[0]), division.shares
    spans = sorted(span for share in (*shares, division.waste) for span in share)
    assert all(type(start) is type(end) is Fraction and start < end for start, end in spans)
    assert [0] + [end for _, end in spans] == [start for start, _ in spans] + [length]
    assert not connected or all(len(share) == 1 for share in shares)
    values = [
        [sum(worth(row, *span, own) for span in share) / sum(row) for share in shares]
        for row, own in zip(rows, widths, strict=True)
    ]
    assert division.values == values
    assert division.guarantee == guarantee
    for agent, row in enumerate(values):
        assert row[agent] == max(row) >= guarantee


def tie_heavy(rng, n):
    """Few distinct values, worthless stretches, and agents who agree wholly or nearly."""
    segments, top = rng.randint(1, 7), rng.choice([1, 1, 2, 3, 9])
    rows = []
    while len(rows) < n:
        row = [rng.randint(0, top) for _ in range(segments)]
        if rows and rng.random() < 0.4:
            row = list(rng.choice(rows))
            row[rng.randrange(segments)] += rng.randint(0, 1)
        if any(row):
            rows.append(row)
    return rows


class Oracle:
    """An agent who only answers queries, and counts them."""

    def __init__(self, values):
        self.values, self.length, self.asked = values, len(values), 0

    def eval(self, start, end):
        self.asked += 1
        return worth(self.values, start, end)

    def mark(self, start, value):
        self.asked += 1
        for segment in range(int(start), self.length):
            rest = (segment + 1 - start) * self.values[segment]
            if rest >= value:
                return start + value / self.values[segment]
            start, value = Fraction(segment + 1), value - rest
        return None
