"""The figure of `events`: the ancestral genomes, and the transfers if the page has room."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from reconbench.base.errors import InputError, counted
from reconbench.reconciliation.tally import Tally
from reconbench.reporting.ancestors import AncestorTree
from reconbench.reporting.style import own_style, shortened
from reconbench.trees.tree import Tree

# Lengths are in points. The page is 180 by 240 mm, which fits within the margins of a journal.
_POINTS_PER_INCH = 72
_PAGE_WIDTH, _PAGE_HEIGHT = 510, 680
_MARGIN = 4
_HEADING = 36  # the title and the key

_MOST_SPECIES_WITH_MAP = 30
_MOST_IN_MAP = 20
_MAP_FONT_SIZE = 6.5
_MAP_NAME_LENGTH = 18
_CELL_WIDTH, _CELL_HEIGHT = 19, 9
_MAP_HEADING = 26

# A larger species tree would not be legible in the largest picture that we write.
_MOST_SPECIES = 400
_MOST_LEVELS = 120


class _TransferMap(NamedTuple):
    """The transfers between the species that send and receive the most, in the tree's order."""

    donors: list[str]
    recipients: list[str]
    transfers: NDArray[np.float64]  # by donor and recipient
    is_whole: bool

    @property
    def names_width(self) -> float:
        """The room for the names and the title of an axis."""
        return 22 + 0.65 * _MAP_FONT_SIZE * max(map(len, self.donors + self.recipients))

    @property
    def height(self) -> float:
        return _MAP_HEADING + _CELL_HEIGHT * len(self.donors) + self.names_width


def _transfer_map(tally: Tally) -> _TransferMap:
    table = np.zeros((len(tally.labels), len(tally.labels)))
    for ends, transfers in tally.transfers.items():
        table[ends] = transfers

    def busiest(totals: NDArray[np.float64]) -> list[int]:
        top = np.argsort(-totals, kind="stable")[:_MOST_IN_MAP]
        return sorted(top[totals[top] > 0].tolist())

    def names(species: list[int]) -> list[str]:
        return [shortened(tally.labels[one], _MAP_NAME_LENGTH) or "unknown" for one in species]

    donors, recipients = busiest(table.sum(axis=1)), busiest(table.sum(axis=0))
    shown = table[np.ix_(donors, recipients)]
    is_whole = np.count_nonzero(shown) == len(tally.transfers)
    return _TransferMap(names(donors), names(recipients), shown, is_whole)


def _draw_transfers(page: Axes, found: _TransferMap, top: float) -> None:
    title = "Transfers"
    if not found.is_whole:
        title += f" between the top {_MOST_IN_MAP} donors and recipients"
    page.text(0, top + _MAP_HEADING - 7, title, weight="bold")
    rows, columns = found.transfers.shape
    left, top = found.names_width, top + _MAP_HEADING
    width = min(_CELL_WIDTH * columns, page.get_xlim()[1] - left - 50)
    height = _CELL_HEIGHT * rows
    axes = page.inset_axes((left, top, width, height), transform=page.transData)
    cells = axes.pcolormesh(found.transfers, cmap="Greens", vmin=0, edgecolors="white", lw=0.3)
    axes.set_xticks(np.arange(columns) + 0.5, found.recipients, rotation=90)
    axes.set_yticks(np.arange(rows) + 0.5, found.donors)
    axes.set(xlabel="Recipient", ylabel="Donor", ylim=(rows, 0))
    axes.grid(visible=False)
    scale = page.inset_axes((left + width + 8, top, 6, max(height, 27)), transform=page.transData)
    page.figure.colorbar(cells, cax=scale, label="Number")
    for own in (axes, scale):
        own.tick_params(labelsize=_MAP_FONT_SIZE, length=2)


def require_drawable(species_tree: Tree) -> None:
    count = len(species_tree.leaves)
    levels = int(species_tree.depth.max())
    if count > _MOST_SPECIES or levels > _MOST_LEVELS:
        raise InputError(
            f"the species tree has {count:,} species on {levels:,} levels, but a figure of events "
            f"takes {_MOST_SPECIES} species on {_MOST_LEVELS} levels at most.",
            "`reconbench events --by species` gives the counts as a table.",
            place=species_tree.place,
        )


def _new_page(width: float, height: float) -> Axes:
    """Axes that fill a new figure, and count points from its top left corner, within a margin."""
    size = np.array([width, height]) + 2 * _MARGIN
    page = Figure(figsize=tuple(size / _POINTS_PER_INCH)).add_axes((0, 0, 1, 1))
    page.set(xlim=(-_MARGIN, width + _MARGIN), ylim=(height + _MARGIN, -_MARGIN))
    page.set_axis_off()
    return page


@own_style()
def tally_figure(tally: Tally) -> Figure:
    tree = tally.species_tree
    has_map = tally.transfers and len(tree.leaves) <= _MOST_SPECIES_WITH_MAP
    transfers = _transfer_map(tally) if has_map else None
    beside_tree = _HEADING + (transfers.height if transfers else 0)
    rows = tally.species_rows()[: len(tree.parent)]
    width, height = _PAGE_WIDTH - 2 * _MARGIN, _PAGE_HEIGHT - 2 * _MARGIN
    ancestors = AncestorTree(tree, rows, width, height - beside_tree)
    page = _new_page(ancestors.width, ancestors.height + beside_tree)
    families = counted(tally.families, "gene family", "gene families")
    page.text(0, 8, f"Presence, gains and losses of {families}", weight="bold")
    ancestors.draw_key(page, 24)
    ancestors.draw(page, _HEADING)
    if transfers:
        _draw_transfers(page, transfers, _HEADING + ancestors.height)
    figure = page.get_figure()
    assert isinstance(figure, Figure)
    return figure
