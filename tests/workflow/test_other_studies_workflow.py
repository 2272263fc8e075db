import hashlib
import html
import re
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import reconbench as rb
from reconbench.studies.random_edits.download import download

TREE = b"((((a,b)S,c)D,(d,e)S)S,(f,g)D)S;"
CHECKSUM = hashlib.sha256(TREE).hexdigest()


@pytest.mark.parametrize(
    ("path", "columns"),
    [
        ("random_edits/distances.tsv", "tree model edits replicate metric value"),
        ("reconciliations/distances.tsv", "dataset form tree_a tree_b metric parameter value"),
        ("resolution/resolution.tsv", "sample leaves metric distinct_values"),
        ("claims.tsv", "study claim published measured verdict"),
    ],
)
def test_columns(smoke, path, columns):
    table = smoke.table(path)
    assert len(table)
    assert " ".join(table.columns).startswith(columns)


def test_the_report_is_whole_and_needs_no_other_file(smoke):
    page = (smoke.results / "report.html").read_text()
    assert all(claim in html.unescape(page) for claim in smoke.table("claims.tsv")["claim"])
    assert page.count("<img") == len(list(smoke.results.glob("*/figures/*.png")))
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.{0,9})', page)
    )


def test_a_new_alpha_reruns_only_distances_and_what_follows(smoke, smoke_workflow):
    jobs = smoke_workflow.run("--dry-run", config={"reconciliations": {"alpha": [0.1]}}).jobs
    assert set(jobs) == {
        *("reconciliations_score", "reconciliations_summarize"),
        *("provenance", "study_provenance", "report_assemble", "all"),
    }


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "served").mkdir()
    (tmp_path / "served" / "family.nhx").write_bytes(TREE)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with HTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running, f"http://127.0.0.1:{running.server_port}/family.nhx"
        running.shutdown()


def test_trees_by_url_and_by_path(server, workflow):
    trees = [{"url": server[1], "sha256": CHECKSUM}, {"path": "served/family.nhx", "name": "own"}]
    run = workflow.run(config={"studies": ["random_edits"], "random_edits": {"trees": trees}})
    assert set(run.table("random_edits/distances.tsv")["tree"]) == {"family", "own"}


def test_a_failed_download_leaves_no_file(server, tmp_path):
    running, url = server
    with pytest.raises(rb.InputError, match=f"its SHA-256 is {CHECKSUM}"):
        download(url, "0" * 64, tmp_path / "tree")
    running.shutdown()
    running.server_close()
    with pytest.raises(rb.InputError, match="cannot download"):
        download(url, CHECKSUM, tmp_path / "tree")
    assert [path.name for path in tmp_path.iterdir()] == ["served"]
