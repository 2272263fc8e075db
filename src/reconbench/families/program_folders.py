"""The families in a folder that a known program wrote."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from reconbench.base.errors import collected_notices, remark
from reconbench.base.files import is_file
from reconbench.families.layouts import FolderLayout
from reconbench.families.names import FAMILY, in_natural_order, stem_of, without_known_extensions
from reconbench.families.recognition import FolderMatch, NameFit, file_names, fit_of, names_runs
from reconbench.families.runs import with_runs_apart
from reconbench.families.simulated import check_zombi2_record
from reconbench.families.sources import (
    DIED_OUT,
    Companions,
    Conventions,
    EventRows,
    Listing,
    PassedOver,
    Source,
    Splitting,
)
from reconbench.families.splitting import own_name
from reconbench.families.tree_files import TreeFiles

_COMPANIONS = (
    "species_tree",
    "full_species_tree",
    "events",
    "species_map",
    "gene_tree",
    "sequences",
)
_EMPTY_TREE = len(";\r\n")  # the largest size of a file with no tree


def _inside(folder: Path, name: str) -> str:
    """The same as `str(folder / name)`, which is too slow for a million names."""
    return os.path.join(folder, name) if folder.parts else name  # noqa: PTH118


def _companion(folder: Path, template: str, family: str) -> str:
    """The path of a file that goes with the trees, or "" if there is no such file."""
    choices = (folder / one.replace(FAMILY, family) for one in template.split("|") if one)
    path = next(filter(is_file, choices), None)
    if path is None:
        return ""
    # Removing `..` gives another file if the folder is a symbolic link.
    shorter = os.path.normpath(path)
    return shorter if is_file(Path(shorter)) and path.samefile(shorter) else str(path)


def _fits(folder: Path, layout: FolderLayout) -> Iterable[tuple[str, NameFit]]:
    names = file_names(folder)
    if names_runs(layout):
        return with_runs_apart(folder, names, layout).items()
    return ((name, fit) for name in names if (fit := fit_of(name, layout)))


class _Folder:
    """One folder of trees: its families as `sources`, and the files of the `extinct` ones."""

    def __init__(self, folder: Path, layout: FolderLayout, files: TreeFiles) -> None:
        self._folder = folder
        self._layout = layout
        self._shared: dict[str, str] = {}  # the companion files that all families have in common
        self._templates: dict[str, str] = {}  # the paths of the others, with {family}
        for key in _COMPANIONS:
            template = getattr(layout, key)
            if FAMILY in template:
                self._templates[key] = template
            else:
                self._shared[key] = _companion(folder, template, "")
        self.extinct: list[str] = []
        # The file names by family and form. The family None is a file that holds every family.
        forms: dict[str | None, dict[int, list[str]]] = {}
        for name, fit in _fits(folder, layout):
            forms.setdefault(fit.family, {}).setdefault(fit.form, []).append(name)
        fullest = {family: by_form[min(by_form)] for family, by_form in forms.items()}
        if None in fullest:
            self.sources = list(self._in_one_file(str(folder / fullest[None][0]), files))
        else:
            self.sources = list(self._in_files(fullest))

    def _source(self, family: str, paths: list[str], positions: tuple[int, ...] = ()) -> Source:
        layout = self._layout
        beside = dict(self._shared)
        for key, template in self._templates.items():
            beside[key] = _companion(self._folder, template, family)
        gene_tree = "" if beside["gene_tree"] in paths else beside["gene_tree"]
        if gene_tree:
            alias = stem_of(Path(gene_tree).name)
        elif positions:
            alias = ""
        else:
            alias = stem_of(Path(paths[0]).name)
        return Source(
            name=without_known_extensions(family),
            files=tuple(paths),
            alias=alias,
            positions=positions,
            splitting=Splitting.ONE_FAMILY if positions else layout.splitting,
            companions=Companions(
                species_tree=beside["species_tree"],
                full_species_tree=beside["full_species_tree"],
                gene_tree=gene_tree,
                events=EventRows(beside["events"]),
                species_map=beside["species_map"],
                sequences=beside["sequences"],
            ),
            conventions=Conventions(layout.program, reuses_leaf_names=layout.simulates),
        )

    def _in_one_file(self, path: str, files: TreeFiles) -> Iterator[Source]:
        with collected_notices():  # They are given later, when each family is read.
            trees = files.kept(path)
        digits = len(str(len(trees)))
        for at, tree in enumerate(trees):
            name = "" if self._layout.is_numbered else own_name(tree)
            yield self._source(name or f"{at + 1:0{digits}}", [path], (at,))

    def _in_files(self, names: dict[str | None, list[str]]) -> Iterator[Source]:
        for family, own in names.items():
            assert family is not None
            if not self._layout.splitting.is_settled:
                own = own[:1]  # A second file can only be a gzipped copy.
            gzipped = {f"{name}.gz" for name in own}
            own = sorted((name for name in own if name not in gzipped), key=in_natural_order)
            paths = [_inside(self._folder, name) for name in own]
            living = _companion(self._folder, self._layout.living, family)
            ending = self._layout.died_out
            died_out = ending and own[0].removesuffix(".gz").endswith(ending)
            if died_out or (living and Path(living).stat().st_size <= _EMPTY_TREE):
                self.extinct += paths
            else:
                yield self._source(family, paths)


def in_program_folder(place: str, match: FolderMatch, files: TreeFiles) -> Listing:
    layout = match.layout
    sources: list[Source] = []
    passed: list[PassedOver] = []
    for path in match.folders:
        folder = _Folder(path, layout, files)
        for source in folder.sources:
            if len(match.folders) > 1 or not source.name:
                name = "_".join(filter(None, (path.resolve().name, source.name)))
                source = source._replace(name=name, alias="")
            sources.append(source)
        paths = {file for source in folder.sources for file in source.paths}
        used = set(map(os.path.basename, paths.union(folder.extinct)))
        passed += [PassedOver(file, DIED_OUT) for file in folder.extinct]
        passed += [
            PassedOver(_inside(path, name), f"not {layout.program}'s fullest result")
            for name in file_names(path)
            if name not in used
        ]
    if layout.program == "ZOMBI2" and sources:
        check_zombi2_record(sources[0].companions, place)
    _tell_of_samples(place, layout, passed)
    return Listing(place, sources, tuple(passed))


def _tell_of_samples(place: str, layout: FolderLayout, passed: list[PassedOver]) -> None:
    ending = layout.sample.removeprefix(FAMILY)
    samples = (file for file, _ in passed if file.removesuffix(".gz").endswith(ending))
    if ending and (first := next(samples, None)):
        pattern = Path(first).with_name(FAMILY + first[first.rindex(ending) :])
        remark(
            f"{layout.program} also wrote samples of reconciliations, which were not read.",
            f"To read them, give the pattern '{pattern}' and the species tree.",
            place=place,
        )
