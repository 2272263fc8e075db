"""Prints the seconds for one family of each everyday task, and a digest of the answers.

It runs under today's code and under the first release's.
"""

import hashlib
import json
import logging
import sys
from pathlib import Path

from measuring import in_turns, timed

import reconbench as rb

logging.disable()
species_text, *texts = (Path(name).read_text() for name in sys.argv[1:])
(species,) = rb.parse_trees(species_text)


def bare() -> list[rb.Tree]:
    trees = rb.parse_trees(texts[0])[:500]
    return [tree.replace(event=None, species=tree.species.only(tree.is_leaf)) for tree in trees]


def comparable(task: str, answer: rb.Tree | float) -> str | float:
    if not isinstance(answer, rb.Tree):
        return float(answer)
    if task == "rooting":  # the two releases choose differently among equally good roots
        return rb.label_by_reconciliation(answer, species).to_nhx().count("D=Y")
    return answer.to_nhx()


tasks = {
    "plr": (
        lambda: [rb.parse_trees(text) for text in texts],
        lambda sides: rb.paired(*sides, "plr", species_tree=species, alpha=0.5, threads=1),
    ),
    "rooting": (bare, lambda trees: [rb.root_by_duplications(tree, species) for tree in trees]),
    "labelling": (bare, lambda trees: [rb.label_by_reconciliation(t, species) for t in trees]),
}
found = {}
for name, (fresh, work) in tasks.items():
    answers = [comparable(name, answer) for answer in work(fresh())]
    (seconds,) = in_turns(5, lambda fresh=fresh, work=work: timed(work, fresh())[0])
    found[name] = seconds / len(answers), hashlib.sha256(repr(answers).encode()).hexdigest()
print(json.dumps(found))
