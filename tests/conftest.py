import csv
import io
import os
import shutil
import signal
from pathlib import Path

import pytest
from advised import unknown_options
from click.testing import CliRunner
from hypothesis import settings
from outside import WHOLE_PATH, bare_path, forget_found_programs, installed_commands

from reconbench.base import kernels
from reconbench.base.errors import InputError
from reconbench.cli import main
from reconbench.methods.tools import find_tool

USAGE_ERROR = 2

# tests/test_kernels.py is for the interpreter; so is any test under RECONBENCH_KERNELS=interpreted.
kernels.use_compiled()
kernels.mode.fixed = kernels.mode.fixed or "compiled"  # A kernel that cannot be compiled fails.

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No deadline: the first example of a test may compile a kernel.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def bare_machine(tmp_path_factory):
    """No test, and no process that it starts, finds an outside program without asking for it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", bare_path(WHOLE_PATH, tmp_path_factory.mktemp("path")))
        forget_found_programs()
        yield


@pytest.fixture
def outside(monkeypatch, tmp_path_factory):
    """`outside("ale")` puts that program on PATH for this test, or skips the test."""

    def put_on_path(name):
        commands = installed_commands(name)
        if not commands:
            pytest.skip(f"needs {name} on PATH")
        folder = tmp_path_factory.mktemp(name)
        for command in commands:
            if not (folder / command.name).exists():  # macOS takes FastTree for fasttree
                (folder / command.name).symlink_to(command)
        monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
        forget_found_programs()

    yield put_on_path
    forget_found_programs()


def _as_default(role, name):
    try:
        find_tool(role, name)
    except InputError as error:
        pytest.skip(str(error))
    assert find_tool(role).name == name
    return name


@pytest.fixture(params=["mafft-rs", "mafft"])
def each_aligner(request, outside):
    """Repeats a test, with `auto` as the bundled aligner and as the outside one."""
    if request.param == "mafft":
        outside("mafft")
    return _as_default("aligner", request.param)


@pytest.fixture(params=["veryfasttree", "fasttree"])
def each_builder(request, outside):
    """Repeats a test, with `auto` as the bundled tree builder and as the outside one."""
    if request.param == "fasttree":
        outside("fasttree")
    return _as_default("tree_builder", request.param)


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


@pytest.fixture(scope="module")
def browser():
    names = "chromium", "chromium-browser", "google-chrome"
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("needs Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, chromium_sandbox=os.geteuid() > 0)


@pytest.fixture
def opened(browser):
    """Opens a report with no network. A script's error, a dialog or a request fails the test."""
    context, faults = browser.new_context(offline=True), []

    def open_report(path, width=1280, height=720):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        page.goto(path.as_uri())
        page.on("request", faults.append)
        return page

    yield open_report
    context.close()
    assert faults == []
