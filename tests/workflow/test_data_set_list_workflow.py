"""One run with a grid on two data sets, and its report in a real browser."""

import re
import shlex

import pytest
from conftest import Workflow

pytestmark = pytest.mark.xdist_group("data_set_list")

TRUE, WRONG = "(((a_1,b_1)S,c_1)S,d_1)S;", "(((a_1,c_1)S,b_1)S,d_1)S;"
MARKUP = "</td><img src=x onerror=alert(1)> $(touch X) %&"
# The plain value gives the tree that is true in `first`, and the other that of `second`.
COMMAND = f"if [ {{w}} = 0.10 ]; then echo '{TRUE}'; else echo '{WRONG}'; fi # {{family}}"
FAMILIES = [f"f{number}" for number in range(10)]
METHOD = {"name": "mine", "aligner": "none", "tree_builder": COMMAND}


def config(data_sets=("first", "second"), more=()):
    methods = [METHOD | {"grid": {"w": ["0.10", MARKUP]}}, *more]
    section = {"dataset": data_sets, "methods": methods, "metrics": ["rf", "lrf"]}
    return {"studies": ["benchmark"], "benchmark": section | {"worst_families": 0}}


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    """The families of all data sets have the same names. Only `first` has stored results."""
    folder = tmp_path_factory.mktemp("list")
    rows = "".join(f"{family}\tt.nwk\tg.fa\tmap.tsv\n" for family in FAMILIES)
    files = {f"first/methods/ale/{family}.nwk": WRONG for family in FAMILIES}
    for name, tree in (("first", TRUE), ("second", WRONG), ("third", TRUE)):
        files[f"{name}/t.nwk"] = tree
        files[f"{name}/g.fa"] = "".join(f">{species}_1\nMKL\n" for species in "abcd")
        files[f"{name}/map.tsv"] = "".join(f"{species}_1\t{species}\n" for species in "abcd")
        files[f"{name}/sheet.tsv"] = f"family\treference_tree\tsequences\tmap\n{rows}"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return Workflow(folder)


@pytest.fixture(scope="module")
def run(listed):
    return listed.run(config=config())


def test_each_data_set_is_a_scenario(run, listed):
    sweep = run.table("benchmark/sweep.tsv").query("metric == 'rf'")
    assert set(sweep["factor"]) == {"dataset"}
    assert sweep[["level", "mean"]].values.tolist() == [
        *(["first", 2], ["first", 0], ["first", 2]),
        *(["second", 2], ["second", 0]),
    ]
    study = run.results / "benchmark"
    assert (study / "summary.tsv").read_text() == (study / "datasets/first/summary.tsv").read_text()
    families = run.table("benchmark/families.tsv").set_index("family")
    assert families.loc["second/f3", "level"] == "second"
    assert set(run.table("benchmark/distances.tsv")["family"]) == set(families.index)
    assert list(run.table("benchmark/grid.tsv")["value"]) == ["0.10", MARKUP]
    for figure in ("figures/datasets_rf.pdf", "datasets/second/figures/grid.pdf"):
        assert (study / figure).read_bytes().startswith(b"%PDF")
    assert not (listed.folder / "X").exists()


def test_only_new_work_is_done(run, listed):
    """A data set is added, and so is a value, on the second data set alone."""
    value = METHOD | {"grid": {"w": [7]}, "datasets": ["second"]}
    said = listed.run("--dry-run", config=config(["first", "second", "third"], [value])).output
    outputs = " ".join(re.findall(r"^ +output: (.*)", said, re.MULTILINE))
    made = set(re.findall(r"benchmark/datasets/([^ ,]*)", outputs))
    assert {path.split("/")[0] for path in made} == {"second", "third"}
    batches = {path for path in made if path.startswith("second") and "batch" in path}
    assert batches == {"second/methods/mine_w_7/batch1", "second/scores/batch1"}


def test_the_first_screen(run, opened):
    page = opened(run.results / "report.html")
    table = page.locator(".data-sets:visible")
    rows = [row.locator("th, td").all_inner_texts() for row in table.locator("tbody tr").all()]
    _, plain, _, _, stored = rows
    assert [rows[0], rows[3]] == [["Your methods"], ["Other methods"]]
    assert plain[0] == "mine_w_0.10" and stored[::2] == ["ale", "–"]
    assert re.fullmatch(r"0\.00 .* best", plain[1]) and re.fullmatch(r"2\.00 .* loses", plain[2])
    sentence = page.locator(".placings:visible li").first
    assert sentence.inner_text().startswith("mine_w_0.10 is best on first. It loses to mine_w_td")
    assert sentence.bounding_box()["y"] < 700
    assert "flatters" in page.locator(".placings:visible").inner_text()

    page.click("label >> text=LRF")
    assert table.locator("th").first.inner_text().startswith("LRF")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click(".latex:visible button")
    page.wait_for_selector("text=Copied.")
    latex = page.evaluate("navigator.clipboard.readText()")
    assert r"LRF & first & second \\" in latex and r"mine\_w\_0.10 & \textbf{0.00}" in latex
    assert latex in (run.results / "benchmark/datasets.tex").read_text()


def test_each_data_set_has_its_own_views(run, listed, opened, cli, monkeypatch):
    page = opened(run.results / "report.html", 360, 640)
    for link in page.locator("nav a").all():
        link.click()
        page.wait_for_selector(link.get_attribute("href"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert MARKUP in page.inner_text("#provenance")
    page.click("nav >> text=Grids")
    assert page.locator("#grids img").count() == 2
    page.click("nav >> text=second")
    assert "ale" not in page.inner_text("#board-2").split()
    page.click("#data-set-2 >> text=the results for each family")
    page.fill("#filter-2", "f3")
    assert page.inner_text("#shown-2") == "1 to 1 of 1"
    monkeypatch.chdir(listed.folder)
    explained = cli(*shlex.split(page.inner_text("#families-2 code"))[1:]).stdout
    assert "lrf = 2" in explained
    joined = "results/smoke/benchmark", "--family=second/f3", "--method=mine_w_0.10"
    assert cli("explain", *joined).stdout == explained
