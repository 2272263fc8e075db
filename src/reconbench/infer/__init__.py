"""From sequences to labelled trees: aligners, tree builders and event labelling."""
