"""The reading of gene trees under the options that commands share."""

from collections.abc import Iterator, Sequence

from reconbench.errors import InputError, notice
from reconbench.formats import read_species_tree
from reconbench.formats.annotating import Annotator
from reconbench.formats.folders import samples_in, trees_by_file
from reconbench.reconciliation.labelling import label_from
from reconbench.reconciliation.rooting import root_by
from reconbench.trees.tree import Tree


class TreeReader:
    """Reads gene trees, and gives them the species, root and events that the options ask for."""

    def __init__(
        self,
        species_tree: str | None = None,
        species_map: str | None = None,
        species_regex: str | None = None,
        events: str | None = None,
        soft_polytomies: bool = False,
    ) -> None:
        self.species_tree = None if species_tree is None else read_species_tree(species_tree)
        self._annotator = Annotator(species_map, species_regex, events)
        self._soft_polytomies = soft_polytomies
        self._besides = list(filter(None, (species_tree, species_map, events)))

    def by_file(
        self, paths: Sequence[str], *, with_events: bool = True, one_form: bool = False
    ) -> Iterator[list[Tree]]:
        if list(paths).count("-") > 1:
            raise InputError("standard input can be read only once.", "Save one side to a file.")
        for trees in trees_by_file(paths, self._besides, one_form=one_form):
            yield self._annotator.applied(trees, with_events=with_events)

    def read(self, *paths: str, **options: bool) -> list[Tree]:
        return [tree for trees in self.by_file(paths, **options) for tree in numbered(trees)]

    def families(self, paths: Sequence[str]) -> Iterator[tuple[str, list[Tree]]]:
        """Each family's name and samples, with events."""
        seen: dict[tuple[str, int], str] = {}
        for trees in self.by_file(paths, one_form=True):
            for family, samples in samples_in(numbered(trees)).items():
                key, source = (family, hash(frozenset(samples[0].leaf_names))), trees[0].source
                if seen.setdefault(key, source) != source:
                    notice(
                        "same_family",
                        f"{seen[key]} and {source} hold the same family; each was counted.",
                    )
                yield family, list(map(self.with_events, samples))

    def with_events(self, tree: Tree) -> Tree:
        """A tree that has none is reconciled, or without a species tree labelled by overlap."""
        if tree.has_events or len(tree.parent) == 1:
            return tree
        source = "reconciliation" if self.species_tree or tree.species_tree else "overlap"
        labelled = self.labelled(tree, source)
        notice(
            f"labelled_by_{source}",
            f"trees with no events were labelled by {source}.",
            place=tree.source,
        )
        return labelled

    def rooted(self, tree: Tree, method: str) -> Tree:
        """Root at the `midpoint` or by `duplications`."""
        return root_by(tree, method, self.species_tree)

    def labelled(self, tree: Tree, source: str) -> Tree:
        if source == "file":
            return tree
        labelled = label_from(tree, source, self.species_tree, self._soft_polytomies)
        if tree.has_events and source in ("overlap", "reconciliation"):
            notice(
                "events_replaced",
                f"the file's own events were replaced by those of {source}.",
                place=tree.source,
            )
        return labelled

    def read_for_comparison(
        self,
        sides: Sequence[Sequence[str]],
        rooted: bool | None,
        root: str | None,
        label_from: str,
        collapse: float | None = None,
        one_form: bool = False,
    ) -> list[list[Tree]]:
        """`--events` and `--collapse` are for the trees that have no events, and supports."""
        sources = label_from.split(",")
        if len(sources) not in (1, len(sides)):
            raise InputError(
                f"{label_from!r} names too many sources of events.",
                "Give one source, or one for each file.",
            )
        if sum(list(paths).count("-") for paths in sides) > 1:
            raise InputError("standard input can be read only once.", "Save one side to a file.")

        def ready(tree: Tree, source: str) -> Tree:
            if not tree.rooted and root:
                tree = self.rooted(tree, root)
            elif not tree.rooted and rooted:
                tree = tree.replace(declared_rooted=True)
            return self.labelled(tree, source)

        read = [self.read(*paths, with_events=False, one_form=one_form) for paths in sides]
        bare = [not any(tree.has_events for tree in trees) for trees in read]
        read = [
            self._annotator.with_events(trees) if is_bare or not any(bare) else trees
            for trees, is_bare in zip(read, bare, strict=True)
        ]
        if collapse is not None:
            from reconbench.trees.supports import collapsed

            read = collapsed(read, collapse)
        return [
            [ready(tree, source) for tree in trees]
            for trees, source in zip(read, sources * len(sides), strict=False)
        ]


def numbered(trees: list[Tree]) -> list[Tree]:
    """Number the trees of a file, unless their own names tell them apart."""
    names = {tree.name for tree in trees}
    if len(trees) == 1 or (len(names) == len(trees) and "" not in names):
        return trees
    return [tree.replace(name=str(number)) for number, tree in enumerate(trees, 1)]


def chosen_tree(trees: list[Tree], number: int | None, option: str) -> Tree:
    if len(trees) > 1 and (number is None or not 1 <= number <= len(trees)):
        raise InputError(
            f"{trees[0].source} holds {len(trees)} trees.", f"Choose one by number, as in {option}."
        )
    return trees[number - 1 if number and len(trees) > 1 else 0]


def tree_title(tree: Tree) -> str:
    return f"{tree.source}:{tree.name}" if tree.name else tree.source
