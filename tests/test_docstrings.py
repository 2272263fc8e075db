"""Each public function says what it takes, gives and refuses, with an example that runs."""

import doctest
import inspect
import re

import pytest

import reconbench as rb
from reconbench.metrics.api import Options

FUNCTIONS = {
    name: getattr(rb, name) for name in rb.__all__ if inspect.isfunction(getattr(rb, name))
}
METHODS = ("from_parents", "replace", "to_newick", "to_nhx")
FUNCTIONS |= {f"Tree.{name}": getattr(rb.Tree, name) for name in METHODS}


def section(text, title):
    found = re.search(rf"^{title}:\n((?:    .*\n|\n)+)", text + "\n", re.MULTILINE)
    return found[1] if found else ""


@pytest.mark.parametrize("name", FUNCTIONS)
def test_it_names_its_arguments_result_and_errors(name):
    function = FUNCTIONS[name]
    text = inspect.getdoc(function)
    described = set(
        re.findall(
            r"\w+", " ".join(re.findall(r"^    (\S[^:]*):", section(text, "Args"), re.MULTILINE))
        )
    )
    expected = set(inspect.signature(function).parameters) - {"self"}
    if name == "distance":
        expected = expected - {"options"} | set(Options.__annotations__)
    assert expected <= described
    assert section(text, "Returns")
    assert section(text, "Raises") or "It raises no error" in text


@pytest.mark.parametrize("name", [*FUNCTIONS, "Tree", "InputError"])
def test_its_example_runs(name, tmp_path, monkeypatch):
    """An example starts in an empty folder, with `reconbench` imported as `rb`."""
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(FUNCTIONS.get(name) or getattr(rb, name))
    example = doctest.DocTestParser().get_doctest(text, {"rb": rb}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried > failed == 0
