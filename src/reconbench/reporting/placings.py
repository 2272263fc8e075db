"""Where a method leads and where it loses, among several data sets."""

import math
from collections.abc import Mapping
from enum import Enum

from reconbench.ranking.standings import Board, Standing
from reconbench.reporting.metric_verdict import why_no_ranks
from reconbench.reporting.wording import listed


class Placing(Enum):
    """The values stand between a method's name and some data sets."""

    BEST = "is best on"
    LEADS = "leads on"
    DOUBTFUL = "leads with a caveat on"
    TIED = "shares the lead on"
    ALONE = "is the only method with a rank on"
    CLOSE = "is not significantly behind the leader on"
    LOSES = "loses"
    NO_RANK = "has no rank on"


_IN_A_CELL = {
    Placing.BEST: "best",
    Placing.LEADS: "leads",
    Placing.DOUBTFUL: "leads, with a caveat",
    Placing.TIED: "tied first",
    Placing.ALONE: "no rival",
}


def placing_of(row: Standing, board: Board) -> Placing:
    if math.isnan(row.rank):
        return Placing.NO_RANK
    if row.rank > 1:
        return Placing.LOSES if row.worse_than_best else Placing.CLOSE
    if sum(other.rank > 0 for other in board.rows) == 1:
        return Placing.ALONE
    if row.caveat:
        return Placing.DOUBTFUL
    if len(board.leaders) > 1:
        return Placing.TIED
    return Placing.BEST if row.clear_lead else Placing.LEADS


def _ordinal(number: int) -> str:
    ending = (
        "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    )
    return f"{number}{ending}"


def placing_text(row: Standing, board: Board) -> str:
    """A few words for a cell of a table."""
    placing = placing_of(row, board)
    if placing is Placing.NO_RANK:
        return "" if row.control or row.untested else "not ranked"
    place = _IN_A_CELL.get(placing, _ordinal(int(row.rank)))
    return f"{place}, loses" if placing is Placing.LOSES else place


def method_sentence(method: str, boards: Mapping[str, Board]) -> str:
    """`boards` are those of one metric, by data set. It is "" if the method is on none."""
    places: dict[Placing, list[str]] = {placing: [] for placing in Placing}
    lost_to: dict[str, list[str]] = {}
    for data_set, board in boards.items():
        for row in (row for row in board.rows if row.method == method):
            places[placing_of(row, board)].append(data_set)
            if placing_of(row, board) is Placing.LOSES:  # it was tested against the first leader
                lost_to.setdefault(board.leaders[0].method, []).append(data_set)
    clauses = []
    for placing, data_sets in places.items():
        if data_sets and placing is Placing.LOSES:
            each = [f"to {leader} on {listed(own)}" for leader, own in lost_to.items()]
            clauses.append(f"loses {', and '.join(each)}")
        elif data_sets:
            clauses.append(f"{placing.value} {listed(data_sets)}")
    return f"{method} {'. It '.join(clauses)}." if clauses else ""


def leaders_sentence(boards: Mapping[str, Board]) -> str:
    """Who leads on each data set, under one metric."""
    leads: dict[str, list[str]] = {}
    sentences = []
    for data_set, board in boards.items():
        leaders = board.leaders
        if not leaders:
            sentences.append(f"Nothing is ranked on {data_set}, because {why_no_ranks(board)}.")
        elif len(leaders) == 1:
            lead = f"{leaders[0].method} {placing_of(leaders[0], board).value}"
            leads.setdefault(lead, []).append(data_set)
        else:
            names = [row.method for row in leaders]
            who = listed(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} others"])
            leads.setdefault(f"{who} are tied on", []).append(data_set)
    clauses = "; ".join(f"{lead} {listed(data_sets)}" for lead, data_sets in leads.items())
    return " ".join([f"{clauses}.", *sentences] if clauses else sentences)
