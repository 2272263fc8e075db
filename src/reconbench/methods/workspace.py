"""The scratch folder of one run of a program: the files that it is given, and those it leaves."""

import glob
from collections.abc import Iterator, Sequence
from pathlib import Path

from reconbench.families.names import in_natural_order
from reconbench.methods.calls import Call, Recipe
from reconbench.methods.commands import (
    FOR_ONE_FAMILY,
    fill,
    fill_text,
    is_shell_script,
    variable,
)

_FILE_NAMES = {
    "input": "input.fasta",
    "species_tree": "species_tree.nwk",
    "map": "map.tsv",
    "tree": "start.nwk",
    "sample": "sample.nwk",
    "phylip": "input.phy",
    "nexus": "input.nex",
}
# The columns of {families}, and the placeholder that each stands for.
_COLUMNS = {
    "family": "family",
    "alignment": "input",
    "map": "map",
    "tree": "tree",
    "sample": "sample",
}


class Workspace:
    """With `together`, the program gets all the `calls` at once; otherwise there is one."""

    def __init__(
        self, folder: Path, recipe: Recipe, calls: Sequence[Call], threads: int, *, together: bool
    ) -> None:
        self.folder = folder
        self._recipe = recipe
        own = {
            "output": str(folder / "output"),
            "folder": str(folder),
            "threads": str(threads),
            "families": str(folder / "families.tsv"),
        }
        asked = [name for name in recipe.given if not (together and name in FOR_ONE_FAMILY)]
        self.values = {name: own[name] for name in asked if name in own}
        self.values |= self._written(calls[0], [n for n in asked if n not in own], folder)
        self._of_families = [self._of_family(call) for call in calls] if together else [{}]
        if together:
            self._write_table()
        for name, text in self._own_files():
            (folder / name).write_text(text, encoding="utf-8")
        self.given_files = sorted(path for path in folder.rglob("*") if path.is_file())

    @property
    def command(self) -> str:
        return fill(self._recipe.command, self.values)

    @property
    def environment(self) -> dict[str, str]:
        values = {variable(name): value for name, value in self.values.items()}
        return values | dict(self._recipe.environment)

    @property
    def stdout(self) -> str:
        """The file that takes standard output, if that is the result."""
        has_own = "output" in self.values or self._recipe.result
        return "" if has_own else str(self.folder / "output")

    def outputs(self, place: int) -> list[Path]:
        """The results for one of the calls, by its place among them."""
        names = ["output"]
        if self._recipe.result:
            values = self.values | self._of_families[place]
            pattern = fill_text(self._recipe.result, {n: glob.escape(v) for n, v in values.items()})
            found = glob.glob(pattern, root_dir=self.folder)  # noqa: PTH207
            names = sorted(found, key=in_natural_order)
        return [self.folder / name for name in names if (self.folder / name).is_file()]

    def _written(self, call: Call, names: Sequence[str], folder: Path) -> dict[str, str]:
        """The values of these placeholders. That of a file is its path."""
        values = {name: str(getattr(call, name)) for name in names}
        for name in values.keys() & _FILE_NAMES:
            (folder / _FILE_NAMES[name]).write_text(values[name], encoding="utf-8")
            values[name] = str(folder / _FILE_NAMES[name])
        return values

    def _of_family(self, call: Call) -> dict[str, str]:
        folder = self.folder / "inputs" / call.family
        folder.mkdir(parents=True)
        names = [name for name in _COLUMNS.values() if getattr(call, name)]
        names += [name for name in self._recipe.given if name in FOR_ONE_FAMILY]
        return self._written(call, names, folder)

    def _write_table(self) -> None:
        columns = [column for column, name in _COLUMNS.items() if name in self._of_families[0]]
        rows = [[values[_COLUMNS[column]] for column in columns] for values in self._of_families]
        text = "".join("\t".join(row) + "\n" for row in (columns, *rows))
        (self.folder / "families.tsv").write_text(text, encoding="utf-8")

    def _own_files(self) -> Iterator[tuple[str, str]]:
        """Yield the name and the text of each of the recipe's files."""
        for name, file in self._recipe.files.items():
            is_script = is_shell_script(name, file.head + file.each, self._recipe.command)
            # A family's own values are pasted in first, since the shell has no variables for them.
            parts = [file.head, *(fill_text(file.each, own) for own in self._of_families)]
            fill_in = fill if is_script else fill_text
            yield name, "".join(fill_in(part, self.values) for part in parts)
