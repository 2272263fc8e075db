"""What a preset is, and how it becomes a call with a method's model and options."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reconbench.methods.calls import FileText, Recipe
from reconbench.methods.models import Model, Speller, Spelling
from reconbench.methods.options import Option, in_command, variables


class Choices(NamedTuple):
    """What a method asks of a preset. `words` are its options."""

    takes_all: bool = False
    size: int = 0
    model: str = ""
    words: tuple[str, ...] = ()


class Preset(NamedTuple):
    """`command`, `files` and `result` are as in a user's method. They may also hold:

    <program>, and the name of each of the `helpers` in such brackets;
    <options>, which are its `options` and the method's;
    <model>, as `speller` writes it. By default it is one of `models`;
    <type>, which is one of `types`;
    <size>, the number of trees to sample;
    <family>, if the program can take all the families at once.

    Of `models` and of `types`, the first is for proteins and the second for DNA.
    """

    role: str
    names: tuple[str, ...]  # of its program, on PATH
    version_flag: str
    install: str
    command: str
    options: tuple[Option, ...]
    result: str = ""
    fixed: str = ""  # the options that a method may not give, since its result rests on them
    models: tuple[str, str] = ("", "")
    speller: Speller | None = None
    types: tuple[str, str] = ("", "")
    files: Mapping[str, FileText] = {}
    environment: Mapping[str, str] = {}
    helpers: tuple[str, ...] = ()  # other programs that it runs
    endings: tuple[str, ...] = ("",)  # that a helper's name may have on PATH
    threaded_names: tuple[str, ...] = ()  # of builds that start two threads or more
    instead: str = ""  # what a user can do who lacks the program
    uses_mpi: bool = False  # where it was built with it
    least_species: int = 0  # it skips a family in fewer, and needs a family for each MPI process
    least_version: tuple[int, ...] = ()  # older ones do not know its command
    binary_species_tree: bool = False  # on any other it crashes, or gives wrong events
    scope: str = "family"
    sampler: str = "bootstrap"  # of its {sample}
    least_genes: int = 3
    sample_size: int = 0
    sampled: str = "trees"  # what the sample size counts
    sizing: str = ""  # the options that change how many it draws
    burnin: float = 0
    short_names: bool = False
    ignores_supports: bool = False  # those of its {tree}
    bare_speciations: bool = False  # it names only the duplications
    binary_root: bool = False  # it takes a root with three children for a duplication
    needs_a_support: bool = False  # it crashes on a tree of three genes, which has none
    afterwards: str = ""  # what reconbench does with its trees, for the record of a run
    note: str = ""  # of a method that gives none of its own

    @property
    def can_take_all(self) -> bool:
        return "<family>" in self.result

    @property
    def has_options_in_file(self) -> bool:
        return "<options>" not in self.command

    def names_of(self, helper: str) -> tuple[str, ...]:
        return tuple(helper + ending for ending in self.endings)

    def replaces_model(self, words: Sequence[str]) -> bool:
        """Whether the words give the option that names the model."""
        return any(o.value == "<model>" and o.repeated_in(words) for o in self.options)

    def recipe(self, paths: Sequence[str], dna: bool, choices: Choices) -> Recipe:
        """`paths` are those of the program and of its helpers."""
        model = Model.of(choices.model or self.models[dna])
        spelling = self.speller(model) if self.speller else Spelling()
        values = {
            "options": " ".join(in_command((*self.options, *spelling.options), choices.words)),
            "model": spelling.name,
            "type": self.types[dna],
            "size": str(choices.size),
            "family": "{family}" if choices.takes_all else "family",
            **dict(zip(("program", *self.helpers), paths, strict=True)),
        }

        def filled(text: str) -> str:
            for name, value in values.items():
                text = text.replace(f"<{name}>", value)
            return text

        files = {name: FileText(*map(filled, file)) for name, file in self.files.items()}
        environment = {**self.environment, **variables(choices.words)}
        return Recipe(filled(self.command), files, filled(self.result), environment)
