"""`reconbench run` and `reconbench init`, from a folder that is not the checkout."""

import subprocess
import sys

import pytest
from click.testing import CliRunner

from reconbench.cli import main
from reconbench.pipeline import PRESETS, workflow_root
from reconbench.pipeline.config import load_config, read_config


def run(folder, *arguments):
    command = [sys.executable, "-m", "reconbench", "run", *arguments]
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return process.returncode, process.stdout + process.stderr


@pytest.mark.parametrize("preset", PRESETS)
def test_init_writes_every_key_with_the_presets_value_and_its_comment(tmp_path, preset):
    path = tmp_path / "mine.yaml"
    assert CliRunner().invoke(main, ["init", str(path), "--preset", preset]).exit_code == 0
    expected = load_config(read_config(workflow_root() / "config" / PRESETS[preset]))
    written = read_config(path)
    assert written.keys() == expected.keys()
    assert load_config(written) == expected | {"name": "custom"}
    assert " # gene families simulated along it" in path.read_text(encoding="utf-8")


def test_init_overwrites_only_when_told_to(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("seed: 5\n")
    refused = CliRunner().invoke(main, ["init", str(path)])
    assert refused.exit_code == 1 and "--force" in refused.output
    assert path.read_text() == "seed: 5\n"
    assert CliRunner().invoke(main, ["init", str(path), "--force"]).exit_code == 0
    assert read_config(path)["seed"] == 1


def test_a_config_from_windows_goes_on_top_of_the_preset_and_under_the_options(tmp_path):
    text = "name: mine\r\ntaxon_sampling:\r\n  batch_size: 1 # déjà\r\n  families: 9\r\n"
    (tmp_path / "my config.yaml").write_bytes(text.encode("utf-16"))
    status, output = run(
        tmp_path,
        *("taxon_sampling", "--preset", "smoke", "--configfile", "my config.yaml", "-d", "out"),
        *("--dry-run", "--config", "taxon_sampling={families: 3}"),
    )
    assert status == 0, output
    assert "results/mine/taxon_sampling/batches/batch3/" in output
    assert "batch4" not in output
    assert "random_edits" not in output


def test_a_mistake_names_the_users_file(tmp_path):
    (tmp_path / "mine.yaml").write_text("sead: 2\n")
    status, output = run(tmp_path, "--configfile", "mine.yaml")
    assert status == 1
    assert output.splitlines()[-1] == "Error: mine.yaml: sead: unknown key; did you mean seed?"
