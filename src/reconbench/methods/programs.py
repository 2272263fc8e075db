"""An aligner or a tree builder, built in or a user's command, and all that its result rests on."""

import hashlib
import json
import math
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from reconbench.files import file_hash
from reconbench.methods.commands import given_values, named_files
from reconbench.methods.tools import TOOLS, Tool, find_tool, tool_arguments

ALIGNER, TREE_BUILDER = "aligner", "tree_builder"
NO_ALIGNER, NEIGHBOR_JOINING = "none", "neighbor_joining"
BUILT_IN = {
    ALIGNER: ("auto", *TOOLS[ALIGNER], NO_ALIGNER),
    TREE_BUILDER: ("auto", *TOOLS[TREE_BUILDER], NEIGHBOR_JOINING),
}


class Call(NamedTuple):
    """What a program may be given for one family. `input`, `species_tree` and `map` are text."""

    input: str
    dna: bool = False
    family: str = ""
    seed: int = 0
    species_tree: str = ""
    map: str = ""


@dataclass(frozen=True)
class Program:
    """`choice` is one of the role's `BUILT_IN` names, or a command."""

    role: str
    choice: str = "auto"
    timeout_seconds: float = math.inf
    threads: int = 1
    version: str = ""  # the user's word that something has changed that we cannot see

    @property
    def noun(self) -> str:
        return self.role.replace("_", " ")

    @property
    def is_command(self) -> bool:
        return self.choice not in BUILT_IN[self.role]

    @property
    def tool(self) -> Tool | None:
        """The installed program that a built-in name stands for. Refuses a missing one."""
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

    def template(self, dna: bool) -> str:
        if self.is_command:
            return self.choice
        if tool := self.tool:
            words = [tool.path, *tool_arguments(tool, dna=dna)]
        else:
            words = [sys.executable, "-m", f"reconbench.methods.{NEIGHBOR_JOINING}"]
        return f"{shlex.join(words)} {{input}}"

    def identity(self, family: str = "") -> dict[str, Any]:
        """What the program is, by content. Where it is installed is no part of that."""
        facts: list[object]
        if tool := self.tool:
            arguments = [tool_arguments(tool, dna=dna) for dna in (False, True)]
            facts = [tool.name, tool.version, arguments, file_hash(tool.path)]
        elif self.is_command:
            files = named_files(self.choice, family)
            facts = [self.choice, self.threads, {word: file_hash(files[word]) for word in files}]
        elif self.choice == NEIGHBOR_JOINING:
            facts = [self.choice, file_hash(Path(__file__).with_name(f"{NEIGHBOR_JOINING}.py"))]
        else:
            facts = [self.choice]
        return {"program": facts, "version": self.version}

    def key(self, call: Call) -> str:
        """The hash under which its result is stored. A value that it is not given is left out."""
        given = {"input", *(given_values(self.choice) if self.is_command else ["dna"])}
        values = {name: value for name, value in call._asdict().items() if name in given}
        facts = json.dumps([self.role, self.identity(call.family), values], sort_keys=True)
        return hashlib.sha256(facts.encode()).hexdigest()
