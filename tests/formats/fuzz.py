"""Feed the readers mangled files. Anything but a result or an InputError is a fault.

NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(mktemp -d) PYTHONPATH=tests python tests/formats/fuzz.py 600
"""

import logging
import random
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from program_samples import SAMPLES
from test_dialects import NEXUS, RECONCILED

import reconbench as rb
from reconbench.formats.event_tables import EventTable
from reconbench.formats.fasta import read_fasta
from reconbench.formats.maps import SpeciesMap
from reconbench.formats.phyloxml import phyloxml_lines
from reconbench.formats.recphyloxml_writing import recphyloxml_lines

NHX = (
    "[&R] ((a:1[&&NHX:S=A%20:T=1],'b''c':2e-3[&&NHX:S=B:H=Y@A@B])95:1[&&NHX:D=Y:DD=Y],(X*LOST,"
    "(d)D,e)[&&NHX:Ev=x:S=R])S;[&&NOTUNG-SPECIES-TREE(A,B)R]\n//\nname: (a,b,(c,d));"
)
SEEDS = [
    text.encode()
    for text in (
        *(NHX, NHX, NEXUS, RECONCILED, "\n".join(phyloxml_lines(rb.parse_trees(NHX)))),
        *(">a x\nMK*\n>b\nMU-\n", "gene,species\na,X\n", "X:a;b\n"),
        *(sample.text for sample in SAMPLES.values()),
        "((a,b[&&NHX:Arrival=c:Hops=c>b|b>?])[&&NHX:H=Y@a@c],(c)#H1)[&event=S,S=r];",
        "node,event,species,recipient\nn1,T,a,c\nn0,S,,\n",
        "TIME\tEVENT\tNODES\n1\tS\tr;1;a;2;b;3\n2\tF\ta;2\n2\tF\tb;3\n",
    )
]
PIECES = [bytes([byte]) for byte in b"()[]:;,'\"=<>/&#\n\r\t -.e0\0\xff\xc3"]


def mangled(rng):
    data = bytearray(rng.choice(SEEDS))
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, other = rng.randint(0, len(data)), rng.choice(SEEDS)
        borrowed = other[rng.randrange(len(other)) :][: rng.randrange(40)]
        removed = rng.choice([0, 0, 1, 1, rng.randrange(30), len(data)])
        data[at : at + removed] = rng.choice([b"", rng.choice(PIECES), borrowed])
    return bytes(data)


def use_trees(path):
    for tree in rb.read_trees(path):
        (copy,) = rb.parse_trees(tree.to_nhx())
        assert copy.leaf_names == tree.leaf_names
        assert rb.distance(tree, copy, "rf", rooted=False) == 0
        with suppress(rb.InputError):
            events = rb.events(tree)
            assert len(rb.events(*rb.parse_trees("".join(recphyloxml_lines([tree]))))) == len(
                events
            )
        assert rb.distance(tree, tree, "plr") == 0


def read_map(path):
    SpeciesMap(path).species_of(["a", "b"])


def read_events(path):
    table = EventTable(path)
    for tree in rb.parse_trees("((a,c)n1,b)n0; (a_2,b_3);"):
        with suppress(rb.InputError):
            table.applied(tree, next(iter(table.families), None)).to_nhx()


def try_one(rng, path):
    """How many of the readers accepted the input."""
    path.write_bytes(data := mangled(rng))
    accepted = 0
    for read in (use_trees, read_fasta, read_map, read_events):
        try:
            with suppress(rb.InputError):
                read(path)
                accepted += 1
        except Exception as error:
            raise AssertionError(f"{read.__name__} failed on {data!r}") from error
    return accepted


if __name__ == "__main__":
    logging.disable()
    end, seed = time.monotonic() + float(sys.argv[1]), 0
    with TemporaryDirectory() as folder:
        while time.monotonic() < end:
            try_one(random.Random(seed := seed + 1), Path(folder, "input"))
    print(f"{seed:,} inputs, no fault")
