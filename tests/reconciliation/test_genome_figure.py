"""The figure of `events` can be read on one page, and shows the numbers of the table."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from samples import tree

import reconbench as rb
from reconbench.reconciliation.tally import MeanEvents, Tally
from reconbench.reporting.tally import tally_figure
from reconbench.trees.names import Names


def figure_of(families, species):
    tally = Tally(species)
    tally.add(MeanEvents([[rb.reconcile(one, species, "dtl")] for one in families], species))
    return tally_figure(tally), tally


def words_of(figure):
    return [text for text in figure.axes[0].texts if text.get_text()]


@pytest.mark.parametrize("count", [2, 10, 165])
def test_all_text_is_legible_apart_and_on_one_page(count):
    rng, species = np.random.default_rng(0), rb.random_species_tree(count, seed=0)
    names = [f"Genus_epithet_{n:03}" if leaf else str(n) for n, leaf in enumerate(species.is_leaf)]
    species = species.replace(names=Names.of(names))
    sizes = rng.integers(2, count + 1, 12)
    kept = [rng.choice(species.leaf_names, size, replace=False) for size in sizes]
    figure, tally = figure_of([rb.prune(species, own) for own in kept], species)
    assert (figure.get_size_inches() * 25.4 <= (180, 240)).all()

    words = words_of(figure)
    assert min(text.get_fontsize() for text in words) >= 5
    shown = [text.get_text() for text in words]
    for row, is_leaf in zip(tally.species_rows(), species.is_leaf, strict=True):
        assert (row.species if is_leaf else f"({row.species})") in shown
    assert sum(text.get_weight() == "bold" and text.get_text().isdigit() for text in words) == len(
        names
    )
    figure.set_dpi(300)
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = np.array([text.get_window_extent(renderer).extents for text in words])
    low, high = boxes[:, :2], boxes[:, 2:]
    assert (low >= 0).all() and (high <= figure.bbox.max).all()
    overlaps = ((low[:, None] < high[None]) & (low[None] < high[:, None])).all(axis=2)
    assert overlaps.sum() == len(words)


def test_an_ancestor_has_its_families_gains_and_losses():
    species = tree("(((a,b)ab,c)abc,d)root;")
    families = ["(((a_1,b_1),c_1),d_1);", "(c_1,d_1);", "(a_1,b_1);", "(a_1,(b_1,b_2));"]
    tally = Tally(species)
    tally.add(MeanEvents([[rb.reconcile(tree(text), species)] for text in families], species))
    shown = " ".join(text.get_text() for text in words_of(tally_figure(tally)))
    assert "a 3 b 3 3 +2 \N{MINUS SIGN}1 (ab) c 2 2 (abc) d 2 2 (root)" in shown
