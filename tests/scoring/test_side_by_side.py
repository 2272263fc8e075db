"""The methods against the data sets claim only what each data set's own ranking shows."""

from boards import results_of

from reconbench.ranking.diagnostic_totals import MethodTotals
from reconbench.ranking.standings import Ranking, RankingSettings, rank, ranking_from_rows
from reconbench.ranking.sweep import RankedScenario
from reconbench.reporting.data_set_overview import DataSetResults, SideBySide
from reconbench.reporting.leaderboard_figures import method_looks
from reconbench.reporting.markup import as_markdown

LOW, HIGH = [0, 2] * 10, [6, 8] * 10
NEARLY_LOW = [2, 0] * 9 + [2, 2]


def data_set(name, values, metric="rf", **keys):
    results, settings = results_of(values, metric), RankingSettings(list(values), **keys)
    ranked = rank(results, settings)
    ranking = ranking_from_rows(ranked.standings, ranked.duels)
    return DataSetResults(RankedScenario("dataset", name, False, results, settings, ranking), True)


def side_by_side(*data_sets):
    methods = dict.fromkeys(m for one in data_sets for m in one.scenario.settings.methods)
    return SideBySide(data_sets, ["mine"], method_looks(list(methods), ()))


def test_where_a_method_leads_and_loses():
    run = side_by_side(
        data_set("a", {"star": HIGH, "ale": HIGH, "mine": LOW}, controls=["star"]),
        data_set("b", {"ale": NEARLY_LOW, "mine": LOW}),
        data_set("c", {"ale": LOW, "mine": LOW}),
        data_set("d", {"ale": LOW, "mine": NEARLY_LOW}),
        data_set("e", {"ale": LOW, "mine": HIGH}),
        data_set("f", {"ale": HIGH, "mine": [0] * 5 + [None] * 15}),
        data_set("g", {"ale": HIGH, "mine": LOW}, metric="lrf"),
        data_set("h", {"ale": LOW}),
    )
    table = run.overview().tables[0]
    mine, ale, star = table.lines
    assert [line.group for line in table.lines] == ["Your methods", "Other methods", "Controls"]
    assert [result.note for result in mine.results] == [
        *("best", "leads", "tied first", "2nd", "2nd, loses", "not ranked, 15 failed"),
        *("not scored", "–"),
    ]
    assert mine.sentence == (
        "mine is best on a. It leads on b. It shares the lead on c. It is not significantly "
        "behind the leader on d. It loses to ale on e. It has no rank on f."
    )
    assert "is the only method with a rank on f and h" in ale.sentence and not star.sentence
    assert table.leaders.startswith(
        "mine is best on a; mine leads on b; ale and mine are tied on c"
    )


def test_the_table_for_a_paper():
    run = side_by_side(
        data_set("a_&", {"x--y": LOW, "mine": HIGH, "star": HIGH}, controls=["star"]),
        data_set("b", {"x--y": HIGH, "mine": [0] * 5 + [None] * 15}),
    )
    assert run.overview().tables[0].latex.splitlines()[5:11] == [
        r"RF & a\_\& & b \\",
        r"\midrule",
        r"mine & 7.00$^\dagger$ & 0.00 (not ranked, 5 families) \\",
        r"x-{}-y & \textbf{1.00} & \textbf{7.00} \\",
        r"star (control) & 7.00 & \textendash{} \\",
        r"Families & 20 & 20 \\",
    ]
    assert "| x--y | **1.00** | **7.00** |" in as_markdown(*run.readable("RF"))


def test_a_methods_note_goes_with_the_table():
    noted = data_set("b", {"ale": LOW}, notes={"ale": "a patched build"})
    (table,) = side_by_side(data_set("a", {"mine": LOW}), noted).overview().tables
    assert "Note on ale: a patched build." in table.latex


def test_without_true_trees_nothing_is_ranked():
    scenario = data_set("real", {"ale": LOW, "mine": LOW}).scenario._replace(ranking=Ranking([]))
    totals = [MethodTotals("ale", 20, *[1200] * 11), MethodTotals("mine", 5, *[30] * 11)]
    (table,) = side_by_side(DataSetResults(scenario, False, totals)).overview().tables
    results = [line.results[0] for line in table.lines]
    assert [result.note for result in results] == ["cost 30 on 5 families", "cost 1,200"]
    assert not any(result.cell for result in results) and not table.leaders
