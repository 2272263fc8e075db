import csv
import io
from pathlib import Path

import pytest
from advised import unknown_options
from click.testing import CliRunner
from hypothesis import settings

from reconbench import kernels
from reconbench.cli import main

USAGE_ERROR = 2

# tests/test_kernels.py is for the interpreter; so is any test under RECONBENCH_KERNELS=interpreted.
kernels.use_compiled()

# No deadline: the first example of a test may compile a kernel.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Expected values and real files, kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the reference material in ../shared")
    return folder


@pytest.fixture
def vectors(shared):
    def rows(name):
        with (shared / "vectors" / name).open() as stream:
            return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))

    return rows


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Work in an empty folder. `here(name=text)` or `here({name: text})` writes files in it."""
    monkeypatch.chdir(tmp_path)

    def write(files=None, **more):
        for name, text in ((files or {}) | more).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.fixture
def table(cli):
    """The rows that a command prints, as dicts. It must succeed."""

    def rows(*arguments, **options):
        result = cli(*arguments, **options)
        assert result.exit_code == 0, result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout), delimiter="\t"))

    return rows


@pytest.fixture
def cli():
    """Run the command in this process. A traceback fails the test, as does impossible advice."""

    def run(*arguments, input=None):
        words = list(map(str, arguments))
        result = CliRunner().invoke(main, words, input, catch_exceptions=False)
        if result.exit_code != USAGE_ERROR and words[0] != "run":  # which quotes other programs
            assert unknown_options(result.stderr, words) == []
        return result

    return run
