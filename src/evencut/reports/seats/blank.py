"""What the reports say of blank votes, and of percentages that count as written."""

from __future__ import annotations

from evencut.engine.quotients import total
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Weights
from evencut.reports.seats.text import number
from evencut.seats.problem import SeatProblem


def blank_votes(posed: SeatProblem) -> Exact:
    """The further votes and those of the blank entries."""
    blank = posed.rules.blank
    own = 0 if blank.entries is None else total(Weights(posed.weights.values[blank.entries]))
    return blank.votes + own


def blank_object(posed: SeatProblem) -> dict[str, object] | None:
    """The blank votes and entries, for JSON."""
    blank = posed.rules.blank
    counted = (i for i in blank.positions() if blank.turnout is None or not blank.turnout[i])
    names = [posed.weights.labels.keys[i] for i in counted]
    votes = blank_votes(posed)
    return {"votes": votes, "names": names} if votes or names else None


def base_lines(posed: SeatProblem, *, has_shares: bool) -> list[str]:
    """A line on what the threshold and a column of shares are shares of, unless it is plain."""
    parts = ["threshold"] * bool(posed.thresholds) + ["shares"] * has_shares
    if not parts:
        return []
    subject = "The " + " and the ".join(parts)
    ending = "" if has_shares else "s"
    if (whole := posed.weights.whole) is None:
        votes = blank_votes(posed)
        return [f"{subject} count{ending} blank votes too ({number(votes)})."] if votes else []
    listed = total(posed.weights)
    reasons = [f"though they add up to {number(listed)}"] if listed != whole else []
    reasons += ["whatever the blank votes"] if posed.rules.blank.votes else []
    line = f"{subject} take{ending} the votes as written, out of {number(whole)}"
    return [", ".join([line, *reasons]) + "."] if reasons else []
