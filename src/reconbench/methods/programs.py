"""An aligner or a tree builder, built in or a user's command, and all that its result rests on."""

import hashlib
import json
import math
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.files import file_hash
from reconbench.formats.fasta import parse_fasta
from reconbench.methods.commands import given_values, named_files
from reconbench.methods.presets import PRESETS
from reconbench.methods.tools import TOOLS, Tool, find_preset, find_tool, tool_arguments

ALIGNER, TREE_BUILDER = "aligner", "tree_builder"
NO_ALIGNER, NEIGHBOR_JOINING = "none", "neighbor_joining"
TRUE_ALIGNMENT, TRUE_TOPOLOGY, STAR = "true_alignment", "true_topology", "star"
WITHOUT_SEQUENCES = (TRUE_TOPOLOGY, STAR)
BUILT_IN = {
    role: ("auto", *TOOLS[role], *own, *(name for name in PRESETS if PRESETS[name].role == role))
    for role, own in (
        (ALIGNER, (NO_ALIGNER, TRUE_ALIGNMENT)),
        (TREE_BUILDER, (NEIGHBOR_JOINING, *WITHOUT_SEQUENCES)),
    )
}


class Call(NamedTuple):
    """What a program may be given for one family. What it gets as a file is text here."""

    input: str
    dna: bool = False
    family: str = ""
    seed: int = 0
    species_tree: str = ""
    map: str = ""
    tree: str = ""

    @property
    def phylip(self) -> str:
        rows = parse_fasta(self.input, "the input", aligned=True)
        width = len(next(iter(rows.values())))
        return f"{len(rows)} {width}\n" + "".join(f"{name}  {row}\n" for name, row in rows.items())


class Recipe(NamedTuple):
    """A command, the files of its own to write first, and where in {folder} its result will be."""

    command: str
    files: Mapping[str, str] = {}
    result: str = ""
    environment: Mapping[str, str] = {}

    @property
    def given(self) -> list[str]:
        return given_values(" ".join((self.command, *self.files.values(), self.result)))


@dataclass(frozen=True)
class Program:
    """`choice` is one of the role's `BUILT_IN` names, or a command."""

    role: str
    choice: str = "auto"
    timeout_seconds: float = math.inf
    threads: int = 1
    version: str = ""  # the user's word that something has changed that we cannot see
    files: Mapping[str, str] = field(default_factory=dict)
    result: str = ""
    supports: bool = False  # whether a built-in tree builder is to work them out

    @property
    def noun(self) -> str:
        return self.role.replace("_", " ")

    @property
    def is_command(self) -> bool:
        return self.choice not in BUILT_IN[self.role]

    @property
    def tool(self) -> Tool | None:
        """The installed program that a built-in name stands for. Refuses a missing one."""
        if self.choice in PRESETS:
            return find_preset(self.choice)
        is_tool = self.choice in ("auto", *TOOLS[self.role])
        return find_tool(self.role, self.choice) if is_tool else None

    @property
    def name(self) -> str:
        return self.tool.name if self.tool else self.choice

    @property
    def title(self) -> str:
        """How a report names it."""
        if tool := self.tool:
            return f"{tool.name} {tool.version}"
        return f"{self.choice} (version {self.version})" if self.version else self.choice

    def recipe(self, dna: bool = False, path: str = "") -> Recipe:
        """`path` stands in for a preset's program, which then need not be installed."""
        if self.is_command:
            return Recipe(self.choice, self.files, self.result)
        if preset := PRESETS.get(self.choice):
            program, model = shlex.quote(path or find_preset(self.choice).path), preset.models[dna]
            command = preset.command.replace("<model>", model).replace("<program>", program)
            files = {name: text.replace("<model>", model) for name, text in preset.files.items()}
            return Recipe(command, files, preset.result, preset.environment)
        if tool := self.tool:
            words = [tool.path, *tool_arguments(tool, dna=dna, supports=self.supports)]
        else:
            words = [sys.executable, "-m", f"reconbench.methods.{NEIGHBOR_JOINING}"]
        return Recipe(f"{shlex.join(words)} {{input}}")

    @property
    def given(self) -> list[str]:
        """The placeholders that it asks for."""
        takes_any = self.is_command or self.choice in PRESETS
        return self.recipe(path=self.choice).given if takes_any else ["input"]

    def identity(self, family: str = "") -> dict[str, Any]:
        """What the program is, by content. Where it is installed is no part of that."""
        facts: list[object]
        if (tool := self.tool) and self.choice in PRESETS:
            recipes = [self.recipe(dna, self.choice) for dna in (False, True)]
            facts = [tool.name, tool.version, recipes, self.threads, file_hash(tool.path)]
        elif tool:
            arguments = [
                tool_arguments(tool, dna=dna, supports=self.supports) for dna in (False, True)
            ]
            facts = [tool.name, tool.version, arguments, file_hash(tool.path)]
        elif self.is_command:
            files = named_files(self.choice, family)
            facts = [self.choice, self.threads, {word: file_hash(files[word]) for word in files}]
            facts += [self.files, self.result] if self.files or self.result else []
        elif self.choice == NEIGHBOR_JOINING:
            facts = [self.choice, file_hash(Path(__file__).with_name(f"{NEIGHBOR_JOINING}.py"))]
        else:
            facts = [self.choice]
        return {"program": facts, "version": self.version}

    def key(self, call: Call) -> str:
        """The hash under which its result is stored. A value that it is not given is left out."""
        given = {"input", *self.given, *([] if self.is_command else ["dna"])}
        values = {name: value for name, value in call._asdict().items() if name in given}
        facts = json.dumps([self.role, self.identity(call.family), values], sort_keys=True)
        return hashlib.sha256(facts.encode()).hexdigest()
