"""Scoring folders of families, from pairing them to the report."""

import html
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import tree

import reconbench as rb
from reconbench.families.reader import FamilyReader
from reconbench.scoring.leaderboard import estimate

TRUE, WRONG = "(((a_1,a_2)D,b_1)S,c_1)S;", "(((a_1,b_1),a_2),c_1);"
FAMILIES = [f"OG{number}" for number in range(1, 13)]


def folder(pattern, text=TRUE, families=FAMILIES):
    return {pattern.format(family): text for family in families}


def paired_files(*places):
    reader = FamilyReader()
    references, method = (reader.listing([place]) for place in places)
    partners = reader.paired(references, method)
    own = (source for source in references.sources if source.name in partners)
    return {source.files[0]: partners[source.name].files[0] for source in own}


@pytest.fixture
def sides(here):
    here(folder("truth/{}.nwk") | folder("good/{}_best.tree") | folder("bad/run.{}.nwk", WRONG))
    here({"species.nwk": "((a,b),c);"})


@pytest.mark.parametrize(
    ("reference", "method", "besides"),
    [
        ("{}.nwk", "{}_reconciliated.xml", ["{}_events.newick", "{}_eventCounts.txt"]),
        ("{}.nwk", "S.nwk_{}.ale.uml_rec", ["S.nwk_{}.ale.uTs"]),
        ("{}_prunedtree.nwk", "RAxML_bestTree.{}", ["RAxML_info.{}"]),
        ("true_{}.tre.gz", "{}.fa.treefile", ["{}.fa.log", "{}.fa"]),
    ],
)
def test_families_pair_up_whatever_programs_add(here, reference, method, besides):
    here(folder(f"r/{reference}") | folder(f"m/{method}") | {"r/notes.txt": "", "m/notes.txt": ""})
    for other in besides:
        here(folder(f"m/{other}", TRUE if "events" in other else "no tree (really)"))
    assert sorted(paired_files("r", "m").items()) == sorted(
        (f"r/{reference.format(family)}", f"m/{method.format(family)}") for family in FAMILIES
    )


def test_a_name_is_not_taken_for_the_start_of_a_longer_one(here, caplog):
    here(folder("m/{}.nwk", families=["f_1_2", "f_10", "f_2", "g"]))
    here(folder("r/{}.nwk", families=["f_1", "f_1_2", "f_10", "f_2"]))
    assert paired_files("r", "m") == {f"r/{n}.nwk": f"m/{n}.nwk" for n in ("f_1_2", "f_10", "f_2")}
    assert (
        "paired 3 of 4 families, as {family}.nwk. It has no tree for 'f_1'. No family is left for "
        "'g.nwk'" in caplog.text
    )


def test_ambiguity_asks_for_a_pattern_which_then_works(sides, here, cli, table):
    here(folder("good/{}_start.tree", WRONG))
    refused = cli("score", "truth", "good")
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "as in 'good/{family}_best.tree'" in refused.stderr
    (row,) = table("score", "truth/{family}.nwk", "good/{family}_start.tree", "-m", "rf")
    assert (row["method"], row["mean"], row["n"]) == ("good", "2", "12")


def test_files_of_named_trees_and_patterns_with_folders(here):
    here(all="".join(f"{family}\t{TRUE}\n" for family in FAMILIES))
    here(own="".join(f"{family}={WRONG}\n" for family in FAMILIES[::-1]))
    here(folder("runs/{0}/{0}.nwk"))
    board = rb.score("all", {"own": "own", "runs": "runs/{family}/{family}.nwk"}, ["rf"])
    assert board[["method", "mean", "n"]].values.tolist() == [["runs", 0, 12], ["own", 2, 12]]


def test_the_leaderboard_in_words_and_numbers(sides, here, cli, table):
    here(folder("close/{}.nwk") | {"close/OG3.nwk": WRONG})
    arguments = "score", "truth", "bad", "mine=good", "close", "--species-tree", "species.nwk"
    rows = table(*arguments)
    assert [row["metric"] for row in rows[::3]] == ["rf", "lrf", "plr"]
    assert [
        [row[key] for key in ("method", "wins", "ties", "losses", "worse_than_best")]
        for row in rows[:3]
    ] == [
        ["mine", "0", "12", "0", "False"],
        ["close", "0", "11", "1", "False"],
        ["bad", "0", "0", "12", "True"],
    ]
    said = cli(*arguments).stderr
    assert (
        "RF (12 families): mine is best, at 0.00 [0.00, 0.00]; close cannot be told from it; bad "
        "is worse." in said
    )
    assert table(*arguments, "-m", "rf", "--normalize")[2]["mean"] == "0.5"


def test_methods_that_are_alike_are_seldom_told_apart():
    rng, methods = np.random.default_rng(0), list("abcde")
    index = pd.MultiIndex.from_product([methods, range(15)], names=["method", "family"])
    alarms = [0, 0]
    for seed in range(100):
        distances = pd.DataFrame(
            {"value": rng.random(75), "normalized": False}, index
        ).reset_index()
        (found,) = estimate(distances.assign(metric="rf", parameter=""), methods, seed)
        alarms[0] += min(duel.p for duel in found.duels.values()) <= 0.05
        alarms[1] += min(duel.p_adjusted for duel in found.duels.values()) <= 0.05
    assert alarms[1] <= 10 < alarms[0]


@pytest.mark.parametrize("side", ["truth/OG2.nwk", "bad/run.OG2.nwk"])
@pytest.mark.parametrize("text", ["((a_1,", "", "junk", "((x,y),z);"])
def test_an_unreadable_file_costs_its_family_and_no_other(sides, here, caplog, side, text):
    here({side: text})
    board = rb.score("truth", {"bad": "bad", "good": "good"}, ["rf"], species_tree="species.nwk")
    assert board[["mean", "n"]].values.tolist() == [[0, 11], [2, 11]]
    assert "OG2" in caplog.text and "Families left out: 1 through" in caplog.text


def test_processes_change_nothing(sides, monkeypatch):
    monkeypatch.setattr("reconbench.scoring.folders._FAMILIES_PER_TASK", 2)
    boards = [
        rb.score("truth", {"bad": "bad"}, species_tree=tree("((a,b),c);"), threads=n)
        for n in (1, 2)
    ]
    pd.testing.assert_frame_equal(*boards)


def test_samples_burn_in_and_calibration(sides, here):
    here(folder("sure/{}.trees", WRONG * 9 + TRUE))
    here(
        {
            f"fair/{family}.trees": (TRUE * 3 + WRONG if n % 4 else WRONG * 3 + TRUE)
            for n, family in enumerate(FAMILIES)
        }
    )
    options = {"species_tree": "species.nwk", "metrics": ["rf", "duplication_recall"]}
    assert list(rb.score("truth", {"sure": "sure"}, **options)["mean"]) == [1.8, 0.1]
    for burnin in (0.8, 8):
        assert list(rb.score("truth", {"sure": "sure"}, burnin=burnin, **options)["mean"]) == [
            1,
            0.5,
        ]

    rb.score("truth", {"sure": "sure", "fair": "fair"}, output="out", **options)
    tables = json.loads(Path("out/section.json").read_text())["tables"]
    (rows,) = (table["rows"] for table in tables if "calibrated" in table["caption"])
    verdicts = {(row[0], row[1]): row[-1] for row in rows}
    for kind in ("clade", "duplication"):
        assert verdicts["sure", kind] == "overconfident"
        assert verdicts["fair", kind] == "cannot be told from calibrated"


def test_one_trees_own_supports_are_judged(sides, here):
    here(folder("boot/{}.nwk", "(((a_1,b_1)80,a_2)100,c_1);"))
    rb.score("truth", {"boot": "boot"}, ["rf"], output="out")
    rows = pd.read_csv("out/support.tsv", sep="\t").query("family == 'OG1'")
    assert rows[["support", "correct"]].values.tolist() == [[0.8, 0], [1, 1]]


def test_the_report_in_a_browser_with_names_that_hold_markup(sides, here, tmp_path):
    browser = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if browser is None:
        pytest.skip("needs Chromium on PATH")
    method, family = "<script>document.title='run'</script>_a|b&%$", "<img src=x onerror=alert(1)>"
    here(
        {
            f"truth/{family}.nwk": TRUE,
            f"good/{family}_best.tree": "((",
            f"bad/run.{family}.nwk": TRUE,
        }
    )
    rb.score("truth", {method: "good", "=1+1": "bad"}, species_tree="species.nwk", output="out")

    page = Path("out/report.html").read_text()
    probe = """<script>addEventListener("load", () => { document.body.textContent = JSON.stringify({
        title: document.title, scripts: document.scripts.length, text: document.body.innerText,
        widths: [...document.images].map(image => image.naturalWidth)}); });</script>"""
    Path("probed.html").write_text(page.replace("</body>", f"{probe}</body>"))
    flags = "headless dump-dom no-first-run disable-gpu disable-quic disable-sync"
    flags += " disable-background-networking disable-component-update"
    command = [
        browser,
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path}/profile",
    ]
    command += ["--no-sandbox"] * (os.geteuid() == 0)
    dumped = subprocess.run(
        [*command, (tmp_path / "probed.html").as_uri()], capture_output=True, text=True, timeout=120
    )
    seen = json.loads(html.unescape(dumped.stdout.partition("<body>")[2].partition("</body>")[0]))
    assert (seen["title"], seen["scripts"]) == ("reconbench: out", 1)
    assert f"{method} is best" in seen["text"] and family in seen["text"]
    assert len(seen["widths"]) == 2 and min(seen["widths"]) > 500

    assert (
        r"\<script\>document.title='run'\</script\>\_a\|b\&%\$ |"
        in Path("out/leaderboard.md").read_text()
    )
    assert r"\_a\textbar{}b\&\%\$ &" in Path("out/leaderboard.tex").read_text()
    assert "\t'=1+1\t" in Path("out/summary.tsv").read_text()
