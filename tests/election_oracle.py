"""Electoral laws as they are written: one seat at a time, in Fractions, with nothing of evencut's.

Votes are a row for each district. Each function raises Tied where equal claims could matter.
"""

from fractions import Fraction


class Tied(Exception):
    pass


def dhondt(held):
    return held + 1


def odd(first=1):
    return lambda held: 2 * held + 1 if held else Fraction(first)


def strongest(claims):
    best = max(claims.values())
    winners = [who for who, claim in claims.items() if claim == best]
    if winners[1:]:
        raise Tied
    return winners[0]


def hand_out(votes, seats, divisor, held=None):
    """So many further seats. Returns everybody's seats in all."""
    held = list(held or [0] * len(votes))
    last = {}
    for _ in range(seats):
        claims = {i: Fraction(v) / divisor(held[i]) for i, v in enumerate(votes) if v}
        winner = max(claims, key=claims.get)
        last = claims[winner]
        held[winner] += 1
    if seats and any(
        v and Fraction(v) / divisor(n) == last for v, n in zip(votes, held, strict=True)
    ):
        raise Tied
    return held


def passing(votes, share):
    return [v if v >= Fraction(share) * sum(votes) else 0 for v in votes]


def totals(rows):
    return [sum(column) for column in zip(*rows, strict=True)]


def allied(votes, seats, tree, share=0):
    """``tree`` has positions, and lists of them for alliances and sub-alliances."""
    votes, result = passing(votes, share), [0] * len(votes)

    def weight(node):
        return votes[node] if isinstance(node, int) else sum(map(weight, node))

    def descend(node, count):
        if isinstance(node, int):
            result[node] = count
            return
        for child, own in zip(node, hand_out(list(map(weight, node)), count, dhondt), strict=True):
            descend(child, own)

    descend(tree, seats)
    return result


def scotland(rows, sizes, won):
    return [
        hand_out(votes, size - sum(held), dhondt, held)
        for votes, size, held in zip(rows, sizes, won, strict=True)
    ]


def new_zealand(votes, won, house=120):
    admitted = [v if w or 20 * v >= sum(votes) else 0 for v, w in zip(votes, won, strict=True)]
    independents = sum(w for v, w in zip(votes, won, strict=True) if not v)
    return list(map(max, hand_out(admitted, house - independents, odd()), won))


def germany(rows, won, house=630):
    votes, wins = totals(rows), totals(won)
    admitted = [
        v if w >= 3 or 20 * v >= sum(votes) else 0 for v, w in zip(votes, wins, strict=True)
    ]
    independents = sum(w for v, w in zip(votes, wins, strict=True) if not v)
    shares = hand_out(admitted, house - independents, odd())
    for j, own in enumerate(admitted):
        while 2 * own > sum(admitted) and 2 * shares[j] <= sum(shares) + independents:
            shares[j] += 1
    columns = [
        hand_out([row[j] for row in rows], share, odd()) if votes[j] else [row[j] for row in won]
        for j, share in enumerate(shares)
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def norway(rows, sizes):
    """Returns the seats, and how many are stranded."""
    first = odd("1.4")
    held = [hand_out(votes, size - 1, first) for votes, size in zip(rows, sizes, strict=True)]
    votes, have = passing(totals(rows), "0.04"), totals(held)
    while True:
        others = sum(n for v, n in zip(votes, have, strict=True) if not v)
        shares = hand_out(votes, sum(sizes) - others, first)
        above = [j for j, v in enumerate(votes) if v and have[j] > shares[j]]
        if not above:
            break
        votes = [0 if j in above else v for j, v in enumerate(votes)]
    due = [share - n if v else 0 for v, share, n in zip(votes, shares, have, strict=True)]
    claims = {
        (i, j): Fraction(v) / (2 * held[i][j] + 1) * (sizes[i] - 1) / sum(row)
        for i, row in enumerate(rows)
        for j, v in enumerate(row)
        if v
    }
    while claims := {(i, j): claim for (i, j), claim in claims.items() if due[j]}:
        i, j = strongest(claims)
        held[i][j] += 1
        due[j] -= 1
        claims = {cell: claim for cell, claim in claims.items() if cell[0] != i}
    return held, sum(due)


def sweden(rows, sizes, house):
    """Returns the seats, and how many were returned. None if an excess cannot be returned."""
    first, national = odd("1.2"), passing(totals(rows), "0.04")
    held = []
    for row, size in zip(rows, sizes, strict=True):
        local = passing(row, "0.12")
        held.append(
            hand_out([v * bool(national[j] or local[j]) for j, v in enumerate(row)], size, first)
        )
    outside = sum(n for v, n in zip(national, totals(held), strict=True) if not v)
    shares, free = hand_out(national, house - outside, first), []

    def lacks(j):
        return shares[j] - totals(held)[j] if national[j] else 0

    for j in range(len(national)):
        while lacks(j) < 0:
            large = [i for i, size in enumerate(sizes) if size >= 3 and held[i][j]]
            if not large:
                return None
            i = strongest({i: -rows[i][j] / Fraction(first(held[i][j] - 1)) for i in large})
            held[i][j] -= 1
            free.append(i)
    returned = len(free)
    while claims := {
        (i, j): v / Fraction(first(held[i][j]))
        for i in free
        for j, v in enumerate(rows[i])
        if v and lacks(j) > 0
    }:
        i, j = strongest(claims)
        held[i][j] += 1
        free.remove(i)
    for j in range(len(national)):
        own = hand_out([row[j] for row in rows], lacks(j), odd(), [row[j] for row in held])
        for row, seats in zip(held, own, strict=True):
            row[j] = seats
    return held, returned
