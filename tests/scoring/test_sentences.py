"""The sentences of a leaderboard claim only what its tests support."""

import json
import math
import random
import re
from pathlib import Path

import pandas as pd
import pytest
from boards import benchmark_of, board_of, ranking_of

import reconbench as rb
from reconbench.ranking.paired_tests import SIGNIFICANCE
from reconbench.reporting import leaderboard
from reconbench.reporting.statistics_text import statistics_sentences

NAN = math.nan
SPECIES = "((a,b)ab,(c,d)cd)root;"
TOPOLOGY = "(((a_1,d_2),b_1),((c_1,c_2),d_1));"  # has a transfer and a duplication
PLAIN = "((a_1,b_1),((c_1,c_2),(d_1,d_2)));"  # has two duplications


def said(*arguments, **settings):
    return "\n".join(benchmark_of(*arguments, **settings).summary_lines())


def statistics_of(*arguments, **settings):
    benchmark = benchmark_of(*arguments, **settings)
    return " ".join(statistics_sentences(benchmark, lambda text, _: text))


def test_best_needs_a_significant_lead_over_every_other_method():
    values = {"a": [0] * 12, "poor": [4] * 12}
    assert board_of(values)["a"].clear_lead and "a is best" in said(values)
    values["close"] = [0] * 11 + [2]
    first = board_of(values)["a"]
    assert (first.best, first.clear_lead) == (True, False)
    assert said(values) == (
        "RF (12 families): a leads, at 0.00 [0.00, 0.61]; close is not significantly different "
        "from a; poor is significantly worse than a."
    )


@pytest.mark.parametrize("values", [{"a": [0] * 12}, {"a": [0] * 12, "b": [0] * 12, "c": [4] * 12}])
def test_a_method_that_is_alone_or_tied_has_no_clear_lead(values):
    assert not any(row.clear_lead for row in board_of(values).values())
    assert "best" not in said(values)


def test_a_test_against_one_of_two_tied_methods_names_it():
    values = {"a": [2] * 12, "b": [0] * 11 + [24], "c": [4] * 12}
    assert "a and b are tied, at 2.00; c is significantly worse than a." in said(values)


# B has the lower mean, but A is better on the 36 families that are not hard for it.
A, B = [0] * 36 + [8] * 4, [2] * 8 + [0] * 32


@pytest.mark.parametrize(
    ("gap", "cause"),
    [(None, "that junk failed"), (NAN, "on which the metric is not defined for junk")],
)
def test_a_third_method_changes_no_test_and_is_named_if_it_changes_the_order(gap, cause):
    (alone,) = ranking_of({"A": A, "B": B}).duels
    values = {"A": A, "B": B, "junk": [9] * 36 + [gap] * 4}
    with_junk = ranking_of(values).duels[0]
    assert with_junk._replace(p_adjusted=0) == alone._replace(p_adjusted=0)
    a, b, _ = board_of(values).values()
    assert (a.method, a.best, a.clear_lead, a.caveat) == ("A", False, False, "third_method")
    assert (b.n, b.n_paired, b.difference, b.worse_than_best) == (36, 40, -0.4, False)
    text = said(values)
    assert (
        f"The ranks leave out the families {cause}, which changes the order: on the 40 families "
        "where both have a value, B has 0.40 and A has 0.80."
    ) in text
    assert "its failures" not in text
    assert leaderboard.readable([a, b])["Families"].tolist() == ["36", "36 (40 in the test)"]
    assert "may not be the difference of the two means" in " ".join(leaderboard.notes([a, b]))


def test_a_change_of_order_below_the_leader_is_told_too():
    values = {"A": [2 + x for x in A], "B": [2 + x for x in B], "top": [0] * 36 + [None] * 4}
    assert "that top failed, which changes the order" in said(values)
    values["top"] = [None] * 4 + [0] * 36
    assert "changes the order" not in said(values)


def test_the_second_method_may_be_significantly_better():
    values = {"A": [0] * 20 + [8] * 20, "B": [2] + [0] * 39, "junk": [9] * 20 + [None] * 20}
    assert "B is significantly better than A where both have" in said(values, min_finished=0.5)


@pytest.mark.parametrize(
    ("name", "control", "sentence"),
    [
        ("star", [0] * 12, "a is significantly worse than the control star, at 2.00 against 0.00."),
        ("star", [2] * 11 + [8], "a does not significantly beat the control star, at 2.00 against"),
        ("star", [8] * 12, None),
        ("true_topology", [0] * 12, None),
    ],
)
def test_a_control_that_is_not_beaten_is_named(name, control, sentence):
    text = said({"a": [2] * 12, "b": [4] * 12, name: control}, controls=[name])
    assert "a is best" in text
    assert sentence in text if sentence else name not in text


def test_an_unranked_method_that_is_ahead_is_named_in_the_verdict():
    text = said({"a": [2] * 12, "b": [4] * 12, "rare": [0] * 3 + [None] * 9}).splitlines()[0]
    assert text.endswith(
        "rare is not ranked, but on the 3 families where both have a value, rare has 0.00 and a "
        "has 2.00."
    )


@pytest.mark.parametrize(
    ("share", "first", "other"),
    [("precision", "shy", "recall is 0.100 for shy and 0.900"), ("recall", "bold", "precision is")],
)
def test_neither_precision_nor_recall_alone_makes_a_method_best(share, first, other):
    values = {"shy": [(1, 10, 1)] * 20, "bold": [(9, 10, 12)] * 20}
    board = board_of(values, f"duplication_{share}")
    assert [(row.best, row.clear_lead, row.worse_than_best) for row in board.values()] == [
        (True, False, False),
        (False, False, True),
    ]
    assert (board["bold"].precision, board["bold"].recall) == (0.75, 0.9)
    text = said(values, f"duplication_{share}")
    assert f"{first} leads" in text and other in text and "is best" not in text
    assert (
        "0.750, 0.900" in leaderboard.readable(list(board.values()))["Precision, recall"].tolist()
    )
    assert board_of(values, "duplication_f1")["bold"].clear_lead


def test_a_precision_from_one_family_is_said_to_have_no_interval():
    values = {"shy": [(1, 2, 1)] + [(0, 2, 0)] * 19, "bold": [(2, 2, 3)] * 20}
    text = said(values, "duplication_precision")
    assert "shy leads, at 1.000 (too few data for an interval)" in text
    assert "the recall is 0.025 for shy and 1.000 for bold" in text


def test_a_precision_of_nothing_is_not_tested():
    values = {"mute": [(0, 2, 0)] * 12, "bold": [(2, 2, 3)] * 12}
    assert ranking_of(values, "duplication_precision").duels == []
    assert "mute is not defined and is not tested" in said(values, "duplication_precision")


def test_finding_no_duplication_is_a_result_that_is_tested():
    values = {"mute": [(0, 2, 0)] * 12, "bold": [(2, 2, 3)] * 12}
    assert board_of(values, "duplication_f1")["mute"].worse_than_best


@pytest.fixture
def scored(here):
    """Score methods on eight families that are all alike."""

    def board(truth, metric):
        (species,) = rb.parse_trees(SPECIES)

        def reconciled(text, model):
            return rb.reconcile(rb.parse_trees(text)[0], species, model).to_nhx()

        texts = {
            "dtl": reconciled(TOPOLOGY, "dtl"),
            "dl": reconciled(TOPOLOGY, "dl"),
            "bare": TOPOLOGY,
        }
        for name, text in (texts | {"truth": reconciled(truth, "dtl")}).items():
            here({f"{name}/F{at}.nwk": text for at in range(8)})
        methods = {name: name for name in texts}
        found = rb.score("truth", methods, [metric], species_tree=species, output="out")
        return found.set_index("method")

    return board


def test_a_method_without_transfers_gets_no_rank_interval_or_test(scored, caplog):
    board = scored(TOPOLOGY, "transfer_f1")
    assert board[["mean", "untested", "n_true", "n_inferred"]].T.to_dict("list") == {
        "dtl": [1, "", 8, 8],
        "dl": [0, "none_inferred", 8, 0],
        "bare": [0, "by_construction", 8, 0],
    }
    assert board.loc[["dl", "bare"], ["rank", "low", "high", "p"]].isna().all(axis=None)
    assert not board["worse_than_best"].any() and not board["clear_lead"].any()
    assert pd.read_csv("out/differences.tsv", sep="\t").empty
    assert "The score of bare is 0 by construction and is not tested" in caplog.text
    table = Path("out/leaderboard.md").read_text()
    assert "| 0 by construction\\* |" in table and "| 0, none inferred |" in table


@pytest.mark.parametrize("share", ["f1", "precision", "recall"])
def test_a_score_with_no_true_event_has_no_value(scored, caplog, share):
    board = scored(PLAIN, f"transfer_{share}")
    assert set(board["untested"]) == {"no_true_event"} and not board["best"].any()
    assert board[["rank", "mean", "low", "high", "p"]].isna().all(axis=None)
    assert board["n_inferred"].tolist() == [8, 0, 0]
    assert "nothing is ranked, because the references have no transfer." in caplog.text
    assert Path("out/leaderboard.md").read_text().count("| no true transfer |") == 3


def test_an_undefined_value_is_not_called_a_failure():
    values = {"a": [2] * 20, "dtl": [4] * 15 + [NAN] * 5}
    row = board_of(values, "elrf")["dtl"]
    assert (row.ranked, row.finished_enough, row.failed, row.undefined) == (False, False, 0, 5)
    text = said(values, "elrf")
    assert "not defined for it on 5 of the 20 families. It failed no family." in text
    assert "finished" not in text and "no result" not in text
    values["dtl"][0] = None
    assert "on 5 of the 20 families, and it failed 1 more." in said(values, "elrf")
    values = {"a": [NAN] * 5 + [2] * 15, "dtl": [4] * 15 + [NAN] * 5}
    assert "no method has a value of ELRF for 90% of the families" in said(values, "elrf")


def test_a_lead_that_rests_on_undefined_values_is_not_blamed_on_failures(here, caplog):
    true, with_transfer = "((a_1,a_2)D,(b_1,c_1)S)S;", "((a_1,a_2)D,(b_1,c_1)T)S;"
    sides = {
        "truth": [true] * 20,
        "dtl": [true] * 18 + [with_transfer] * 2,
        "dl": [true.replace(")S)", ")D)")] + [true] * 19,
    }
    for name, texts in sides.items():
        here({f"{name}/F{at}.nwk": text for at, text in enumerate(texts)})
    here({"species.nwk": "(a,(b,c));"})
    board = rb.score("truth", {"dtl": "dtl", "dl": "dl"}, ["elrf"], species_tree="species.nwk")
    assert board[["method", "best", "caveat"]].values.tolist()[0] == ["dtl", False, "undefined"]
    assert "its failures" not in caplog.text


def test_a_share_that_falls_short_is_not_rounded_up_to_the_limit():
    text = said({"a": [0] * 250, "b": [2] * 224 + [None] * 26})
    assert "b is not ranked, since it finished only 89% of the families (224 of 250)." in text


def test_methods_with_no_family_in_common_are_not_said_to_have_no_value():
    text = said({"a": [2, 2, None, None], "b": [None, None, 2, 2]})
    assert "nothing is ranked, because no family has a value for all the ranked methods" in text


def random_values(rng, metric):
    """Four methods of unequal quality, some with failures and with undefined values."""
    true = [rng.choice([0, 1, 4]) * (rng.random() < 0.9) for _ in range(rng.choice([1, 4, 14]))]
    values = {}
    for name in ("a", "b", "c", "star"):
        skill, gaps = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.15, 0.7])
        own = []
        for count in true:
            found = sum(rng.random() < skill for _ in range(count))
            counts = found, count, found + (rng.random() < skill / 2)
            own.append(2 * (count - found) if metric == "elrf" else counts)
        values[name] = own[:1] + [
            rng.choice([None, NAN]) if rng.random() < gaps else value for value in own[1:]
        ]
    return values


@pytest.mark.parametrize("metric", ["elrf", "transfer_f1", "loss_precision", "loss_recall"])
def test_on_random_boards_each_claim_has_its_test(metric):
    rng = random.Random(0)
    for _ in range(80):
        values = random_values(rng, metric)
        settings = {"controls": ["star"], "min_finished": rng.choice([0, 0.6, 0.9])}
        benchmark = benchmark_of(values, metric, **settings)
        (board,) = benchmark.boards
        text = " ".join(benchmark.summary_lines())
        shown = leaderboard.readable(board.rows).to_string()
        paragraph = " ".join(statistics_sentences(benchmark, lambda text, _: text))
        assert not re.search(r"\bnan\b", f"{text} {shown} {paragraph}", re.IGNORECASE)
        best = [row.method for row in board.rows if row.clear_lead]
        assert re.findall(r"(\w+) is best", text) == best
        assert all(row.worse_than_best for row in board.rows if best and row.rank > 1)
        for duel in board.duels:
            if not math.isnan(duel.low):
                assert (duel.low <= 0 <= duel.high) == (duel.p > SIGNIFICANCE)
        for reorder in board.reorders:
            third = {*reorder.failing, *reorder.undefined}
            assert third and third.isdisjoint((reorder.duel.method, reorder.duel.other))
            assert all(None in values[name] for name in reorder.failing)


def test_the_table_says_what_is_adjusted():
    rows = list(board_of({"a": [0] * 9, "b": [2] * 9, "c": [4] * 9}, controls=["c"]).values())
    assert leaderboard.notes(rows) == [
        "The p-values are adjusted for multiple testing, and the 95% intervals are not.",
        "The p of a control or an unranked method is from one test, with no adjustment.",
    ]
    shown = leaderboard.readable([rows[1]._replace(p_adjusted=p) for p in (0.0504, 0.0496)])
    assert shown["Adjusted p"].tolist() == ["0.0504", "0.05"]


def test_the_support_of_events_that_we_added_is_marked(here):
    own = rb.reconcile(*rb.parse_trees(PLAIN + SPECIES), "dl").to_nhx()
    here({"truth/f.nwk": own, "own/f.nwk": own * 2, "bare/f.nwk": PLAIN * 2, "s.nwk": SPECIES})
    rb.score("truth", {"own": "own", "bare": "bare"}, ["rf"], species_tree="s.nwk", output="out")
    tables = json.loads(Path("out/section.json").read_text())["tables"]
    (table,) = (table for table in tables if "calibrated" in table["caption"])
    assert [row[:2] for row in table["rows"]] == [
        ["own", "clade"],
        ["own", "duplication"],
        ["own", "presence"],
        ["bare", "clade"],
        ["bare", "duplication*"],
        ["bare", "presence*"],
    ]
    assert "does not judge support that the method gave" in table["notes"][-1]


def test_the_methods_paragraph_has_the_true_number_of_families():
    text = statistics_of({"a": [0] * 19 + [None], "b": [2] * 20, "c": [2] + [None] * 19})
    assert "90% of the families were ranked, on the 19 families that they shared; c had too" in text
    text = statistics_of({"a": [0] * 12 + [None] * 8, "b": [None] * 8 + [2] * 12})
    assert text.startswith("No method had a value for at least 90% of the families")
    assert "on the 4 families that they shared" in text
    assert "at least 99.5% of" in statistics_of({"a": [0, 2]}, min_finished=0.995)


def test_the_methods_paragraph_names_only_the_intervals_and_tests_that_were_used():
    distances = {"a": [0, 2, 2, 4], "b": [2, 2, 4, 4]}
    text = statistics_of(distances)
    assert "gamma intervals, modified" in text and "permutation test" in text
    text = statistics_of(distances, replicates=[1, 1, 2, 2])
    assert "paired t test" in text and "permutation" not in text
    text = statistics_of({"a": [(1, 2, 3)] * 4}, "loss_f1")
    assert "effective sample size, modified" in text and "gamma" not in text and "test" not in text
    assert "interval" not in statistics_of({"a": [2]})
