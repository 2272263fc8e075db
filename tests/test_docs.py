"""The manual's examples give what it shows, and its links lead somewhere."""

import doctest
import os
import pty
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import reconbench as rb

ROOT = Path(__file__).parents[1]


def test_library_examples():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "library.md"), module_relative=False)
    assert tried > failed == 0


def examples(page):
    """Each command's words, and those that it prints."""
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    for example in re.split(r"^\$ ", "".join(blocks), flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        program, *arguments = shlex.split(line)
        if program == "echo":
            Path(arguments[2]).write_text(arguments[0])
        elif program == "cd":
            os.chdir(arguments[0])
        else:
            yield arguments, shown.split()


@pytest.mark.parametrize("page", ["docs/command.md", "docs/reconciliations.md"])
def test_command_examples(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments, shown in examples(page):
        result = cli(*arguments)
        assert (result.exit_code, result.stdout.split()) == (0, shown), arguments


def test_the_readme_on_a_terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments, shown in examples("README.md"):
        screen, terminal = pty.openpty()
        command = [sys.executable, "-m", "reconbench", *arguments]
        done = subprocess.run(command, stdout=terminal, stderr=subprocess.PIPE, check=True)
        os.write(terminal, b"\0")
        printed = done.stderr
        while not printed.endswith(b"\0"):
            printed += os.read(screen, 4096)
        os.close(screen)
        os.close(terminal)
        assert not shown or printed[:-1].decode().split() == shown


def test_every_metric_and_export_is_documented():
    for page, names in (("distances.md", rb.METRICS), ("library.md", rb.__all__)):
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if not re.search(rf"`(rb\.)?{name}\b", text)] == []


def test_links():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "config" / "README.md"]
    for page in pages:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
