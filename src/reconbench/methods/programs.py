"""An aligner or a tree builder, built in or a user's command, and all that its result rests on."""

import hashlib
import json
import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from reconbench.base.files import file_hash
from reconbench.methods.bootstrap import resampled
from reconbench.methods.calls import Call, FileText, Recipe
from reconbench.methods.dependencies import listed_files, named_files
from reconbench.methods.models import Model, Speller, for_fasttree
from reconbench.methods.options import Option, files_in, in_command, in_record, variables
from reconbench.methods.preset_calls import Choices, Preset
from reconbench.methods.presets import PRESETS, WITH_SUPPORTS
from reconbench.methods.tools import TOOLS, Tool, find_preset, find_tool, launcher, tool_options

ALIGNER, TREE_BUILDER = "aligner", "tree_builder"
NO_ALIGNER, NEIGHBOR_JOINING, BOOTSTRAP = "none", "neighbor_joining", "bootstrap"
TRUE_ALIGNMENT, TRUE_TOPOLOGY, STAR = "true_alignment", "true_topology", "star"
WITHOUT_SEQUENCES = (TRUE_TOPOLOGY, STAR)
BUILT_IN = {
    role: ("auto", *TOOLS[role], *own, *(name for name in PRESETS if PRESETS[name].role == role))
    for role, own in (
        (ALIGNER, (NO_ALIGNER, TRUE_ALIGNMENT)),
        (TREE_BUILDER, (NEIGHBOR_JOINING, BOOTSTRAP, *WITHOUT_SEQUENCES)),
    )
}

# VeryFastTree's option -n fails on the second alignment, so it is started for each replicate.
_FOR_EACH_REPLICATE = (
    "read -r genes _ < {input} && split -a 6 -l $((genes + 1)) {input} {folder}/replicate. && "
    'for replicate in {folder}/replicate.*; do <program> "$replicate" || exit; done'
)


def _digest(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Program:
    """`choice` is one of the role's `BUILT_IN` names, or a command."""

    role: str
    choice: str = "auto"
    timeout_seconds: float = math.inf  # for each family that it is given
    threads: int = 1
    version: str = ""  # the user changes this when the program changes in a way that no file shows
    files: Mapping[str, FileText] = field(default_factory=dict)
    result: str = ""
    supports: bool = False  # whether the tree builder is to compute branch supports
    takes_all: bool = False  # it runs once, on all the families of a species tree
    sample_size: int = 0  # how many trees a sampler is to draw
    depends_on: tuple[str, ...] = ()
    model: str = ""  # the substitution model, if the method chooses one
    options: tuple[str, ...] = ()  # the words added to the call; a command has them in variables

    @property
    def noun(self) -> str:
        return self.role.replace("_", " ")

    @property
    def is_command(self) -> bool:
        return self.choice not in BUILT_IN[self.role]

    @property
    def has_own_process(self) -> bool:
        """The others run inside reconbench, where their memory cannot be told from its own."""
        return self.choice not in (NEIGHBOR_JOINING, *WITHOUT_SEQUENCES)

    @property
    def preset(self) -> Preset | None:
        if self.supports and self.choice in WITH_SUPPORTS:
            return WITH_SUPPORTS[self.choice]
        return PRESETS.get(self.choice)

    @property
    def is_fasttree(self) -> bool:
        """Whether it runs FastTree or its port."""
        return self.role == TREE_BUILDER and self.choice in ("auto", BOOTSTRAP, *TOOLS[self.role])

    @property
    def speller(self) -> Speller | None:
        """None if the program cannot be given a substitution model."""
        if self.preset:
            return self.preset.speller
        return for_fasttree if self.is_fasttree else None

    @property
    def tools(self) -> tuple[Tool, ...]:
        """The installed programs that a built-in name stands for. Refuses a missing one."""
        if self.preset:
            return find_preset(self.choice, self.threads > 1)
        choice = "auto" if self.choice == BOOTSTRAP else self.choice
        return (find_tool(self.role, choice),) if choice in ("auto", *TOOLS[self.role]) else ()

    @property
    def tool(self) -> Tool | None:
        """The main one of its `tools`."""
        return next(iter(self.tools), None)

    @property
    def name(self) -> str:
        return self.tool.name if self.tool else self.choice

    @property
    def title(self) -> str:
        """Its name and version."""
        if not self.tools:
            return f"{self.choice} (version {self.version})" if self.version else self.choice
        return " with ".join(f"{tool.name} {tool.version}" for tool in self.tools)

    def record(self, dna: bool) -> str:
        """What a run says of it. Two calls that can give different trees get different records."""
        options = in_record(self.preset.options if self.preset else (), self.options)
        phrases = (
            self.title,
            self._model_phrase(dna),
            self._sample_phrase,
            "on all families at once" if self.takes_all else "",
            f"with the options {options}" if options else "",
            self._files_phrase,
        )
        record = " ".join(filter(None, phrases))
        afterwards = self.preset.afterwards if self.preset else ""
        return f"{record}, {afterwards}" if afterwards else record

    def _model_phrase(self, dna: bool) -> str:
        model = self.model
        if not model and self.preset and not self.preset.replaces_model(self.options):
            model = self.preset.models[dna]
        return Model.of(model).phrase if model else ""

    @property
    def _sample_phrase(self) -> str:
        if self.choice == BOOTSTRAP:
            return f"on {self.sample_size:,} bootstrap replicates"
        if not (self.preset and self.sample_size):
            return ""
        if Option(self.preset.sizing).repeated_in(self.options):  # it may draw another number
            return f"set up with sample_size {self.sample_size}"
        return f"for {self.sample_size:,} {self.preset.sampled}"

    @property
    def _files_phrase(self) -> str:
        """A command's own files may be long, so a checksum stands for their text."""
        phrases = [
            f"with the file {name} (checksum {_digest(text)[:8]})"
            for name, text in self.files.items()
        ]
        return " ".join([*phrases, f"writing {self.result}"] if self.result else phrases)

    @property
    def wanted_threads(self) -> int:
        """Some builds of a program cannot run on one thread."""
        is_threaded = self.preset and Path(self.tools[0].path).name in self.preset.threaded_names
        return max(self.threads, 2 if is_threaded else 1)

    def processes(self, threads: int, calls: Sequence[Call]) -> int:
        """How many processes to start through MPI. Each needs a family that it does not skip."""
        if not (self.preset and self.preset.least_species):
            return threads
        species = ({line.partition("\t")[2] for line in call.map.splitlines()} for call in calls)
        usable = [own for own in species if len(own) >= self.preset.least_species]
        return max(1, min(threads, len(usable)))

    def time_limit(self, families: int) -> float:
        return self.timeout_seconds * families

    def recipe(self, dna: bool = False, processes: int = 1) -> Recipe:
        if self.is_command:
            return Recipe(self.choice, self.files, self.result, variables(self.options))
        if self.preset:
            paths = [shlex.quote(tool.path) for tool in self.tools]
            if self.preset.uses_mpi:
                paths[0] = launcher(self.tools[0], processes) + paths[0]
            return self.preset.recipe(paths, dna, self._choices)
        program = " ".join([shlex.quote(self.tools[0].path), *self._arguments(dna)])
        environment = variables(self.options)
        if self._runs_for_each_replicate:
            environment["LC_ALL"] = "C"  # for the order of the files
            command = _FOR_EACH_REPLICATE.replace("<program>", program)
            return Recipe(command, environment=environment)
        return Recipe(f"{program} {{input}}", environment=environment)

    @property
    def _choices(self) -> Choices:
        return Choices(self.takes_all, self.sample_size, self.model, self.options)

    @property
    def _runs_for_each_replicate(self) -> bool:
        return self.choice == BOOTSTRAP and self.sample_size > 1 and self.name == "veryfasttree"

    def _arguments(self, dna: bool) -> list[str]:
        own = tool_options(self.name, dna=dna, supports=self.supports, model=self.model)
        if self.choice == BOOTSTRAP and not self._runs_for_each_replicate:
            own.append(Option("-n", str(self.sample_size)))
        return in_command(own, self.options)

    def _portable_recipe(self, dna: bool = False) -> Recipe:
        """The recipe with a preset's name in place of its path, so it need not be installed."""
        if self.preset:
            paths = [self.choice, *self.preset.helpers]
            return self.preset.recipe(paths, dna, self._choices)
        return self.recipe() if self.is_command else Recipe("{input}")

    def recipe_by_names(self, *, dna: bool) -> Recipe | None:
        """The recipe with the programs' names for their paths. None if it runs in reconbench."""
        names = [Path(tool.path).name for tool in self.tools]
        if self.preset:
            return self.preset.recipe(names, dna, self._choices)
        if names:
            return Recipe(" ".join([*names, *self._arguments(dna), "{input}"]))
        return self.recipe() if self.is_command else None

    @property
    def given(self) -> list[str]:
        """The placeholders that it asks for. Its model and options change none of them."""
        return replace(self, model="", options=())._portable_recipe().given

    def prepared(self, call: Call) -> Call:
        """The call as the program gets it. Refuses sequences that the model does not suit."""
        sequences = f"the sequences of {call.family}"
        Model.of(self.model).require_kind(dna=call.dna, sequences=sequences, place=self.name)
        if self.choice != BOOTSTRAP:
            return call
        return call._replace(input=resampled(call.alignment, self.sample_size, call.seed))

    def identity(self, family: str = "") -> dict[str, object]:
        """Describe the program by its content, and not by where it is installed.

        This is part of every key in the store. Any change to it makes stored results unusable.
        """
        facts: list[object]
        if self.preset:
            recipes = [self._portable_recipe(dna) for dna in (False, True)]
            plain = [(one.command, one.texts, one.result, one.environment) for one in recipes]
            facts = [self.name, self.tools[0].version, plain, self.threads]
        elif self.tools:
            facts = [self.name, self.tools[0].version, [self._arguments(d) for d in (False, True)]]
        elif self.is_command:
            texts = self.recipe().texts
            files = named_files(self.choice, family, texts)
            facts = [self.choice, self.threads, {word: file_hash(files[word]) for word in files}]
            if self.files or self.result:
                facts += [texts, self.result]
        else:
            facts = [self.choice]
        facts += [file_hash(tool.path) for tool in self.tools]
        if self.choice in (NEIGHBOR_JOINING, BOOTSTRAP):
            facts.append(file_hash(Path(__file__).with_name(f"{self.choice}.py")))
        if self._runs_for_each_replicate:
            facts += [_FOR_EACH_REPLICATE, self.sample_size]
        if self.takes_all:
            facts.append(self.files)
        if self.options and not self.preset:
            facts.append(self.options)
        if files := files_in(self.options):
            facts.append({word: file_hash(path) for word, path in files.items()})
        if self.depends_on:
            facts.append({str(path): file_hash(path) for path in listed_files(self.depends_on)})
        return {"program": facts, "version": self.version}

    def _values(self, call: Call) -> dict[str, object]:
        """The values of a call that the program is given. The others cannot change its result."""
        given = {"input", *self.given}
        if not self.is_command:
            given.add("dna")
        if self.choice == BOOTSTRAP:
            given.add("seed")
        if self.takes_all:
            given |= {"family", "map", "tree", "sample"}
        return {name: value for name, value in call._asdict().items() if name in given}

    def key(self, call: Call) -> str:
        """The hash under which its result is stored."""
        return _digest([self.role, self.identity(call.family), self._values(call)])

    def keys(self, calls: Sequence[Call]) -> list[str]:
        """The key of each call. If all families are run at once, each key depends on them all."""
        if not self.takes_all:
            return list(map(self.key, calls))
        run = _digest([self.role, self.identity(), [_digest(self._values(c)) for c in calls]])
        return [_digest([run, call.family]) for call in calls]
