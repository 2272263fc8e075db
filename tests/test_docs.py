"""The manual's examples give what it shows, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import reconbench as rb

ROOT = Path(__file__).parents[1]


def test_library_examples():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "library.md"), module_relative=False)
    assert tried > failed == 0


@pytest.mark.parametrize("page", ["docs/command.md", "README.md"])
def test_command_examples(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    for example in re.split(r"^\$ ", "".join(blocks), flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        program, *arguments = shlex.split(line)
        if program == "echo":
            Path(arguments[2]).write_text(arguments[0])
        else:
            result = cli(*arguments)
            assert (result.exit_code, result.stdout.split()) == (0, shown.split()), line


def test_every_metric_and_export_is_documented():
    for page, names in (("distances.md", rb.METRICS), ("library.md", rb.__all__)):
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if not re.search(rf"`(rb\.)?{name}\b", text)] == []


def test_links():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "config" / "README.md"]
    for page in pages:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
