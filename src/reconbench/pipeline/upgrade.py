"""Results of format version 1, which had no store: their alignments and trees go into it.

A result is taken only if it is certain what made it. Any other is simply made again.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.errors import InputError
from reconbench.formats.fasta import is_dna, read_fasta
from reconbench.formats.rows import read_rows
from reconbench.methods.calls import Call
from reconbench.methods.commands import is_plain
from reconbench.methods.dependencies import named_files
from reconbench.methods.programs import Program
from reconbench.methods.sequences import anonymous_call, safe_names
from reconbench.methods.store import OK, Result, Store, Usage
from reconbench.methods.tools import TOOLS
from reconbench.pipeline.families import program_seed

_COPY_SECONDS = 2  # a copy of the folder may change the order of its files' times by this much


class _Found(NamedTuple):
    program: Program
    call: Call
    result: Result
    source: Path
    file: Path


def adopt_results(results: Path, store: Store) -> None:
    """To be called before any job has replaced a file. Does nothing for a later format."""
    try:
        provenance = json.loads((results / "provenance.json").read_bytes())
    except (OSError, ValueError):
        return
    if "format_version" in provenance:
        return
    config, stated = provenance["config"], _time(results / "provenance.json") - _COPY_SECONDS
    for study, find in (("taxon_sampling", _taxon_sampling), ("benchmark", _benchmark)):
        # provenance.json was rewritten first. It describes an older file only if a run then ended.
        ended = max(_time(results / study / "summary.tsv"), _time(results / "report.html"))
        with suppress(InputError, OSError, LookupError, ValueError):
            for found in find(results / study, config) if study in config["studies"] else ():
                made = _time(found.file)
                current = max(ended, made) >= stated and made >= _time(found.source) - _COPY_SECONDS
                if current and _is_unchanged(found, provenance["tools"]):
                    store.put(found.program.key(found.call), found.result)


def _time(path: Path) -> float:
    return path.stat().st_mtime if path.exists() else 0


def _is_unchanged(found: _Found, tools: Mapping[str, str]) -> bool:
    """Whether the program would be called now as it was then."""
    program, call = found.program, found.call
    if tool := program.tool:
        then = [name for name in TOOLS[program.role] if name in tools]
        if program.choice == "auto" and then[:1] != [tool.name]:
            return False
        residues = "".join(call.input.split("\n")[1::2]).replace("-", "")
        taken_for_dna = sum(map(residues.count, "ACGTUN")) > 0.9 * len(residues)
        return tools.get(tool.name) == tool.version and taken_for_dna == call.dna
    if not program.is_command:
        return False  # neighbour joining has been corrected
    files = named_files(program.choice, call.family).values()
    return is_plain(call.family) and all(p.stat().st_ctime < _time(found.file) for p in files)


def _taxon_sampling(folder: Path, config: Mapping[str, Any]) -> Iterator[_Found]:
    """Its files have the genes' real names, where the programs saw safe ones."""
    aligner, builder = (Program(role, config[folder.name][role]) for role in TOOLS)
    for path in folder.glob("batches/*/alignments/*.fasta"):
        alignment = read_fasta(path, aligned=True)
        aligned = anonymous_call(alignment)
        result = Result(outputs=(aligned.input.encode(),))
        yield _Found(aligner, anonymous_call(read_fasta(path)), result, path, path)
        tree = path.parents[1] / "inferred" / f"{path.stem}.nwk"
        if tree.exists() and (newick := tree.read_text().removeprefix("[&U] ")).endswith(";\n"):
            safe = {gene: name for name, gene in safe_names(alignment).items()}
            newick = "".join(safe.get(word, word) for word in re.split(r"([(),:])", newick))
            yield _Found(builder, aligned, Result(outputs=(newick.encode(),)), path, tree)


def _benchmark(folder: Path, config: Mapping[str, Any]) -> Iterator[_Found]:
    section = config["benchmark"]
    folder_of = {row["family"]: row["folder"] for row in read_rows(folder / "families.tsv")}
    for method in (method for method in section["methods"] if "column" not in method):
        limit = method.get("timeout_seconds", section["timeout_seconds"])
        aligner, builder = (
            Program(role, method.get(role, "auto"), limit, method.get("threads", 1))
            for role in TOOLS
        )
        settings = repr([aligner.choice, aligner.threads, limit]).encode()
        label = "command" if aligner.is_command else aligner.choice
        alignments = folder / "alignments" / f"{label}-{hashlib.sha256(settings).hexdigest()[:8]}"
        for batch in alignments.glob("*/outcomes.tsv"):
            trees = folder / "methods" / method["name"] / batch.parent.name
            built = _finished(trees / "outcomes.tsv")
            for family, usage in _finished(batch).items():
                if family not in folder_of:
                    continue
                short = folder_of[family]
                own, alignment = folder / "families" / short, batch.with_name(f"{short}.fasta")
                steps = [(aligner, own / "sequences.fasta", alignment, usage)] if usage[0] else []
                if total := built.get(family):  # of both steps
                    rest = Usage(total[0] - usage[0], total[1] - usage[1], total.peak_mb)
                    steps.append((builder, alignment, trees / f"{short}.tree", rest))
                for program, source, file, cost in steps:
                    call = Call(
                        input=source.read_text(encoding="utf-8"),
                        dna=is_dna(read_fasta(source)),
                        family=family,
                        seed=program_seed(config["seed"], program, family),
                        species_tree=(folder / "species_tree.nwk").read_text(encoding="utf-8"),
                        map=(own / "map.tsv").read_text(encoding="utf-8"),
                    )
                    result = Result(usage=cost, outputs=(file.read_bytes(),))
                    newest = max(source, own / "map.tsv", key=_time)
                    yield _Found(program, call, result, newest, file)


def _finished(outcomes: Path) -> dict[str, Usage]:
    return {
        row["family"]: Usage(*(float(row[field]) for field in Usage._fields))
        for row in (read_rows(outcomes) if outcomes.exists() else ())
        if row["status"] == OK
    }
