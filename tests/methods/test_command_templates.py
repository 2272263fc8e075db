"""Users' commands: quoting, limits and measurements. And the baseline tree builder."""

import sys

import psutil
import pytest

import reconbench as rb
from reconbench.methods.commands import check_template, run_command
from reconbench.methods.neighbor_joining import neighbor_joining
from reconbench.methods.tools import ToolError


@pytest.fixture
def run(tmp_path):
    def run(template, limit=60, **values):
        output = tmp_path / "it's the output"
        finished = run_command(
            template, {"output": output, "threads": 1} | values, limit, tmp_path / "log"
        )
        return finished, output.read_text() if output.exists() else None

    return run


@pytest.mark.parametrize(
    "template",
    ["printf %s {family}", 'printf %s "{family}" > {output}', "printf %s '{family}'; : ${HOME}"],
)
def test_a_name_stays_text(run, template):
    name = """a b; $(echo x) `echo y` "z' {input} *"""
    assert run(template, family=name)[1] == name


def test_a_failure_inside_a_pipe_counts(run):
    assert run("(exit 4) | cat")[0].status == 4


def test_a_time_out_ends_the_commands_children_too(run):
    finished, pid = run("sleep 60 & echo $!; wait", limit=1)
    assert finished.timed_out
    try:
        child = psutil.Process(int(pid))
        assert child.status() == psutil.STATUS_ZOMBIE or not psutil.wait_procs([child], 5)[1]
    except psutil.NoSuchProcess:
        assert not psutil.pid_exists(int(pid))


def test_peak_memory_is_the_commands_own(run):
    assert run("true")[0].usage.peak_mb < 30
    assert 200 < run(f"""'{sys.executable}' -c 'b"x" * 200 * 2**20'""")[0].usage.peak_mb < 260


def test_a_missing_program_is_an_error_and_not_a_failure(run):
    with pytest.raises(ToolError, match=r"(?s)not installed.*absent-program"):
        run("true && absent-program")


@pytest.mark.parametrize(
    ("template", "message"),
    [("tool {input} {ouput}", "{ouput} is no placeholder"), ("tool '{input}", "cannot read")],
)
def test_mistakes_in_a_template(template, message):
    with pytest.raises(rb.InputError, match=message):
        check_template(template, "key")


def test_neighbor_joining_ignores_gaps():
    rows = {"a": "AAAAAAAAAA", "c": "CCCCAAAAAA", "b": "AAAAA----D", "d": "CCCCAAAAAE"}
    inferred, expected = rb.parse_trees(neighbor_joining(rows) + "((a,b),c,d);")
    assert not inferred.rooted
    assert rb.distance(inferred, expected) == 0
