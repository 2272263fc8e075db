"""A gene tree in a species tree: species maps, rooting, labelling and events."""
