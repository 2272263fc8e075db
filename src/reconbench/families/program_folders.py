"""The families in a folder that a known program wrote."""

import os
from collections.abc import Iterator
from pathlib import Path

from reconbench.errors import collected_notices
from reconbench.families.layouts import FolderLayout, FolderMatch, file_names, fit_of
from reconbench.families.names import FAMILY, in_natural_order, stem_of, without_known_extensions
from reconbench.families.sources import Listing, PassedOver, Source
from reconbench.families.splitting import own_name
from reconbench.families.tree_files import TreeFiles
from reconbench.files import is_file

_BESIDE = ("species_tree", "full_species_tree", "events", "species_map", "gene_tree")
_EMPTY_TREE = len(";\r\n")


def _inside(folder: Path, name: str) -> str:
    """As `str(folder / name)`, which is slow for a million names."""
    return os.path.join(folder, name) if folder.parts else name  # noqa: PTH118


def _beside(folder: Path, template: str, family: str) -> str:
    """The path, or "" if there is no such file."""
    if not template or not is_file(path := folder / template.replace(FAMILY, family)):
        return ""
    shorter = os.path.normpath(path)
    return shorter if is_file(Path(shorter)) and path.samefile(shorter) else str(path)


class _Folder:
    """One folder of trees: its families as `sources`, and the files of the `extinct` ones."""

    def __init__(self, folder: Path, layout: FolderLayout, files: TreeFiles) -> None:
        self._folder, self._layout = folder, layout
        self._shared = {
            key: _beside(folder, template, "")
            for key in _BESIDE
            if FAMILY not in (template := getattr(layout, key))
        }
        self.extinct: list[str] = []
        forms: dict[str | None, dict[int, list[str]]] = {}
        for name in file_names(folder):
            if fit := fit_of(name, layout):
                forms.setdefault(fit.family, {}).setdefault(fit.form, []).append(name)
        fullest = {family: own[min(own)] for family, own in forms.items()}
        if None in fullest:
            self.sources = list(self._in_one_file(str(folder / fullest[None][0]), files))
        else:
            self.sources = list(self._in_files(fullest))

    def _source(self, family: str, paths: list[str], positions: tuple[int, ...] = ()) -> Source:
        layout, beside = self._layout, self._shared
        if len(beside) < len(_BESIDE):
            own = (key for key in _BESIDE if key not in beside)
            beside = beside | {k: _beside(self._folder, getattr(layout, k), family) for k in own}
        gene_tree = "" if beside["gene_tree"] in paths else beside["gene_tree"]
        called_after = gene_tree or ("" if positions else paths[0])
        return Source(
            without_known_extensions(family),
            tuple(paths),
            alias=called_after and stem_of(Path(called_after).name),
            positions=positions,
            is_sample=layout.is_sample,
            has_runs=layout.has_runs,
            program=layout.program,
            species_tree=beside["species_tree"],
            full_species_tree=beside["full_species_tree"],
            gene_tree=gene_tree,
            events=beside["events"],
            species_map=beside["species_map"],
        )

    def _in_one_file(self, path: str, files: TreeFiles) -> Iterator[Source]:
        with collected_notices():  # each family gives them when it is read
            trees = files.kept(path)
        digits = len(str(len(trees)))
        for at, tree in enumerate(trees):
            name = "" if self._layout.is_numbered else own_name(tree)
            yield self._source(name or f"{at + 1:0{digits}}", [path], (at,))

    def _in_files(self, names: dict[str | None, list[str]]) -> Iterator[Source]:
        for family, own in names.items():
            assert family is not None
            if not self._layout.is_sample:  # then a second one is the first, gzipped
                own = own[:1]
            gzipped = {f"{name}.gz" for name in own}
            own = sorted((name for name in own if name not in gzipped), key=in_natural_order)
            paths = [_inside(self._folder, name) for name in own]
            living = _beside(self._folder, self._layout.living, family)
            if living and Path(living).stat().st_size <= _EMPTY_TREE:
                self.extinct += paths
            else:
                yield self._source(family, paths)


def in_program_folder(place: str, match: FolderMatch, files: TreeFiles) -> Listing:
    layout, sources, passed = match.layout, [], []
    for path in match.folders:
        folder = _Folder(path, layout, files)
        for source in folder.sources:
            if len(match.folders) > 1 or not source.name:
                name = "_".join(filter(None, (path.resolve().name, source.name)))
                source = source._replace(name=name, alias="")
            sources.append(source)
        paths = {file for source in folder.sources for file in source.paths}
        used = {*map(os.path.basename, paths), *map(os.path.basename, folder.extinct)}
        passed += [PassedOver(file, "the family died out") for file in folder.extinct]
        passed += [
            PassedOver(_inside(path, name), f"not {layout.program}'s fullest result")
            for name in file_names(path)
            if name not in used
        ]
    return Listing(place, sources, tuple(passed))
