"""Check that pip installs reconbench without a compiler, on every platform that it supports.

    python tests/deployment/platforms.py

For each platform and Python version it runs `pip download` on every dependency, and fails if pip
takes a source archive of anything but a package in pure Python. pip judges a requirement's marker
by the machine that it runs on, so this script follows the requirements itself.
"""

import re
import subprocess
import sys
import tomllib
import zipfile
from email import message_from_bytes
from importlib.metadata import distributions
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

PURE_PYTHON = {"ete3", "connection-pool"}  # these have no wheel, and no dependencies
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
_GLIBC = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, 29))]
PLATFORMS = {
    ("linux", "x86_64"): [f"{tag}_x86_64" for tag in _GLIBC],
    ("linux", "aarch64"): [f"{tag}_aarch64" for tag in _GLIBC],
    ("darwin", "x86_64"): ["macosx_13_0_x86_64"],
    ("darwin", "arm64"): ["macosx_13_0_arm64"],
}


def download(requirements, tags, python, folder):
    """The file that pip takes for each requirement."""
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--dest", folder]
    command += ["--python-version", python, *(f"--platform={tag}" for tag in tags)]
    done = subprocess.run([*command, *requirements], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    paths = re.findall(r"(?:Saved|File was already downloaded) (\S+)", done.stdout)
    return [Path(folder, Path(path).name) for path in paths]


def requirements_of(wheel):
    with zipfile.ZipFile(wheel) as archive:
        name = min((n for n in archive.namelist() if n.endswith(".dist-info/METADATA")), key=len)
        return message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])


def installed_snakemake():
    """Its newest parts may not fit together, and this script cannot backtrack as pip does."""
    return {
        canonicalize_name(package.name): SpecifierSet(f"=={package.version}")
        for package in distributions()
        if package.name.startswith("snakemake")
    }


def source_archives(own_requirements, system, machine, python, folder):
    """Those that pip would have to build, and the number of wheels."""
    environment = {
        "sys_platform": system,
        "platform_system": system.capitalize(),
        "platform_machine": machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }
    allowed, versions, archives, new = installed_snakemake(), {}, [], own_requirements
    while new:
        asked = set()
        for requirement in map(Requirement, new):
            name = canonicalize_name(requirement.name)
            if name in PURE_PYTHON or (
                requirement.marker and not requirement.marker.evaluate(environment)
            ):
                continue
            allowed[name] = allowed.get(name, SpecifierSet()) & requirement.specifier
            if name not in versions or versions[name] not in allowed[name]:
                asked.add(name)
        wanted, new = [f"{name}{allowed[name]}" for name in sorted(asked)], []
        for file in download(wanted, PLATFORMS[system, machine], python, folder) if wanted else []:
            if file.suffix == ".whl":
                name, versions[name], *_ = parse_wheel_filename(file.name)
                new += requirements_of(file)
            else:
                archives.append(file.name)
    return archives, len(versions)


def main():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    failed = False
    with TemporaryDirectory() as folder:
        for (system, machine), python in product(PLATFORMS, PYTHONS):
            archives, wheels = source_archives(
                project["dependencies"], system, machine, python, folder
            )
            verdict = f"must build {', '.join(archives)}" if archives else "no compiler is needed"
            print(f"{system} {machine}, Python {python}: {wheels} wheels; {verdict}.", flush=True)
            failed = failed or bool(archives)
    sys.exit(failed)


if __name__ == "__main__":
    main()
