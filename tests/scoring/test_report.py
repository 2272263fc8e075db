"""The report, as a reader uses it in a real browser."""

import json
import shlex
from importlib.metadata import version
from pathlib import Path

import pytest
from boards import benchmark_of_scenarios
from matplotlib.colors import to_hex
from matplotlib.text import Text

import reconbench as rb
from reconbench.evaluation import outputs
from reconbench.reporting import benchmark_section, diagnostic_figures, study_files
from reconbench.reporting.style import FONT_SIZE

pytestmark = pytest.mark.xdist_group("browser")

TRUE, WRONG, JUNK = "(((a_1,a_2)D,b_1)S,c_1)S;", "(((a_1,b_1),a_2),c_1);", "(((a_1,c_1),a_2),b_1);"
METHOD = "</script><script>document.title='run'</script>_a|b&%$"
FAMILY = "-<img src=x onerror=alert(1)> $(touch X)'"


def write_families(folder, sides):
    for side, trees in sides.items():
        (folder / side).mkdir()
        for family, text in trees.items():
            (folder / side / f"{family}.nwk").write_text(text)
    (folder / "species.nwk").write_text("((a,b),c);")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    truth = dict.fromkeys([*(f"OG{number}" for number in range(1, 12)), FAMILY], TRUE)
    poor = dict.fromkeys(truth, WRONG) | {"OG10": JUNK, "OG2": TRUE, "OG3": "(("}
    write_families(folder, {"truth": truth, "good": truth, "poor": poor})
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        methods = {METHOD: "good", "=1+1": "poor", "itself": "truth"}
        rb.score("truth", methods, species_tree="species.nwk", controls=["itself"], output="o ut")
    return folder / "o ut" / "report.html"


def column(page, number):
    return page.locator(f"#families td:nth-child({number})").all_inner_texts()


def test_the_first_screen_has_the_answer(opened, report):
    page = opened(report)
    box = page.locator("#board").bounding_box()
    assert box["y"] + box["height"] < 720
    assert page.locator("#board tbody th").all_inner_texts() == [METHOD, "=1+1", "itself control"]
    assert page.locator("#board tbody tr").first.locator(".best").count() == 3
    assert page.locator("#board .best").count() == 3
    assert f"{METHOD} is best" in page.inner_text("#overview")
    assert page.title() == "reconbench: o ut"


def test_the_first_screen_of_a_sweep_shows_where_the_leader_changes(opened, tmp_path):
    low, high = [0] * 12, [4] * 12
    levels = {"1": {"a": low, METHOD: high}, "9": {"a": high, METHOD: low}}
    levels |= {f"0.{digit:02}": {"a": [0] * 11 + [2], METHOD: high} for digit in range(1, 25)}
    setting = benchmark_section.Setting("", "", lambda _: None, worst_families=0)
    (tmp_path / "figures").mkdir()
    benchmark_section.write_benchmark(benchmark_of_scenarios(levels), setting, tmp_path)
    outputs._write_report({}, tmp_path)
    page = opened(tmp_path / "report.html")
    box = page.locator("#changes").bounding_box()
    assert box["y"] + box["height"] < 720
    assert f"{METHOD} leads at rate = 9 (significantly ahead of a)" in page.inner_text("#changes")
    assert page.locator(".grid tbody th").all_inner_texts() == ["a", METHOD]
    assert page.locator(".grid thead a").all_inner_texts()[-3:] == ["0.24", "1", "9"]
    assert page.locator(".grid .changed a").all_inner_texts() == ["9"]
    assert page.locator(".grid tbody tr").last.locator(".best").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    page.click(".grid .changed a")
    page.wait_for_selector(".scenario[open] table")
    assert f"RF (12 families): {METHOD} is best" in page.inner_text(".scenario[open]")


def test_each_link_shows_its_view_from_the_top(opened, report):
    page = opened(report)
    for link in page.locator("nav a").all()[::-1]:
        link.click()
        page.wait_for_selector(link.get_attribute("href"))
        assert page.locator("section:visible").count() == 1
        assert page.evaluate("scrollY") == 0
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 4 and min(widths) > 500
    methods = page.text_content("blockquote")
    assert (
        f"reconbench {version('reconbench')}" in methods
        and "Holm" in methods
        and "Briand" in methods
    )


def test_the_diagnostics_stand_together_with_their_warning(opened, report):
    page = opened(report)
    parts = page.locator("#benchmark > *").all_text_contents()
    (at,) = (at for at, text in enumerate(parts) if "do not rank the methods" in text)
    assert parts[at - 2].startswith("Diagnostics") and "Inflation" in parts[at + 1]
    assert "duplication consistency" in parts[at + 2]


def test_the_current_folder_is_called_by_its_name(here, monkeypatch):
    here({"my trees/f.nwk": TRUE, "mine/f.nwk": WRONG})
    monkeypatch.chdir("my trees")
    rb.score(".", {"mine": "../mine"}, ["rf"], output="../out")
    (paragraph,) = json.loads(Path("../out/section.json").read_text())["method"]
    assert paragraph == 'There is 1 family with reference trees from "my trees".'


def test_the_families_sort_and_filter(opened, report):
    page = opened(report)
    page.click("nav >> text=Families")
    page.wait_for_selector("#families")
    assert column(page, 1) == [FAMILY, *(f"OG{number}" for number in range(1, 12))]
    page.click("#families th >> text='=1+1'")
    assert column(page, 4) == ["4", *["2"] * 9, "0", "bad output"]
    page.click("#families th >> text='=1+1'")
    assert column(page, 4) == ["0", *["2"] * 9, "4", "bad output"]
    for wanted, found in (("og1", ["OG1", "OG11", "OG10"]), ("bad", ["OG3"]), ("<img", [FAMILY])):
        page.fill("#filter", wanted)
        assert column(page, 1) == found
    page.fill("#filter", "nothing")
    assert page.inner_text("#shown") == "No family matches."


def test_the_worst_score_is_not_shaded_like_the_best_method(opened, report):
    page = opened(report)
    background = "cell => getComputedStyle(cell).backgroundColor"
    clear = page.locator("#families td").first.evaluate(background)
    assert page.locator("#board .best").first.evaluate(background) != clear
    page.click("nav >> text=Families")
    chosen = page.locator("#families .chosen").first
    assert chosen.inner_text() == "2" and chosen.evaluate(background) == clear
    assert chosen.evaluate("cell => getComputedStyle(cell).outlineStyle") == "solid"


@pytest.mark.parametrize("metric", range(3))
def test_a_familys_command_explains_its_score(opened, report, cli, monkeypatch, metric):
    monkeypatch.chdir(report.parents[1])
    page = opened(report)
    page.click("nav >> text=Families")
    page.select_option("#metric", index=metric)
    row = page.locator("#families tbody tr").first
    for cell in row.locator("button").all():
        cell.click()
        explained = cli(*shlex.split(row.locator("code").inner_text())[1:])
        value = explained.stdout.partition(" = ")[2].split()[0]
        assert float(value) == pytest.approx(float(cell.inner_text()), abs=0.005)


def test_on_a_narrow_screen_only_tables_and_figures_scroll_sideways(opened, report):
    page = opened(report, 360, 640)
    for link in page.locator("nav a").all():
        link.click()
        page.wait_for_selector(link.get_attribute("href"))
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_ten_thousand_families_show_a_page_at_a_time(opened, here):
    names = [f"F{number}" for number in range(10_000)]
    here(truth="".join(f"{name}\t((a,b),c);\n" for name in names))
    here(mine=Path("truth").read_text().replace("F7777\t((a,b),c)", "F7777\t((a,c),b)"))
    rb.score("truth", {"mine": "mine"}, ["rf"], output="out", threads=1)
    page = opened(Path("out/report.html").absolute())
    page.click("nav >> text=Families")
    page.click("#next")
    assert page.inner_text("#shown") == "101 to 200 of 10,000"
    assert column(page, 1) == names[100:200]
    page.click("#families th >> text=mine")
    assert column(page, 1)[0] == "F7777"
    page.fill("#filter", "F999")
    assert len(column(page, 1)) == 11
    assert Path("out/report.html").stat().st_size < 2_000_000


def test_names_stay_text_in_the_tables_to_cite(report):
    assert r"'run'\</script\>\_a\|b\&%\$ |" in report.with_name("leaderboard.md").read_text()
    assert r"\_a\textbar{}b\&\%\$ &" in report.with_name("leaderboard.tex").read_text()
    assert "\t'=1+1\t" in report.with_name("summary.tsv").read_text()


def test_figures_have_one_size_of_text_and_one_colour_for_each_method(here, monkeypatch):
    figures = {}

    def keeping(folder, summary, claims, drawn, **section):
        figures.update(drawn)
        figures["colours"] = {one.name: one.colour for one in section["overview"].methods}
        study_files.write_results(folder, summary, claims, drawn, **section)

    monkeypatch.setattr(benchmark_section, "write_results", keeping)
    sides = {"truth": TRUE, "poor": WRONG * 2 + TRUE, "good": TRUE * 2 + WRONG}
    write_families(Path(), {side: dict.fromkeys("fgh", text) for side, text in sides.items()})
    rb.score("truth", {"poor": "poor", "good": "good"}, species_tree="species.nwk", output="out")
    colours = figures.pop("colours")
    assert set(figures) == {
        "leaderboard",
        "calibration",
        "worst_families",
        *diagnostic_figures.FIGURES,
    }
    for figure in figures.values():
        assert {t.get_fontsize() for t in figure.findobj(Text) if t.get_text()} == {FONT_SIZE}
    for name in ("leaderboard", "calibration"):
        for axes in figures[name].axes:
            drawn = {to_hex(line.get_color()) for line in axes.lines if line.get_marker() != "None"}
            assert drawn == {to_hex(colour) for colour in colours.values()}
