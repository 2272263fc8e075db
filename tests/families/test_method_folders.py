"""A method's folder gives back the trees that were put into it, and refuses any damage."""

import bz2
import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from program_samples import SAMPLES

import reconbench as rb
from reconbench.families.stored import files
from reconbench.families.stored.identity import Identity, sequences_hash
from reconbench.families.stored.method_folder import open_method_folder
from reconbench.families.stored.record import StoredRecord
from reconbench.families.stored.rows import FamilyEntry
from reconbench.families.stored.writing import method_writer
from reconbench.formats import packed_tables

VERSION_1 = Path(__file__).with_name("stored_version_1")
# A sample's trees need no names, the salt is the family's, and the others are compared by value.
NOT_AS_THEY_ARE = {"name", "source", "salt", "comments", "event", "event_names", "_length"}
ODD_TREES = [
    "[&U](('it''s':1e-300,'a\tb':0.1234567890123456789)'D':-0.5,'=x*LOST','é\"'):1;",
    "[&R][&W 1/3](a[&&NHX:S=s%20t],b,c)[&&NHX:S=r:Ev=fusion:B=95:colour=red];",
    "((a,b)[&posterior=0.97,range={1,2}],(c,d)[&&NHX:DD=Y])[&&NHX:D=?];",
    "((a,b[&&NHX:Arrival=y:Hops=y>z|z>?])[&&NHX:S=x:H=Y],c)[&&NHX:S=x:H=Y@x@w:Stem=r|r>x];",
    "((a,b[&&NHX:Arrival=?])[&&NHX:H=Y],c)[&&NHX:D=N:TreeOptima=1e30];",
]


def facts(tree):
    if tree is None:
        return None
    found = {key: getattr(tree, key) for key in rb.Tree.__annotations__.keys() - NOT_AS_THEY_ARE}
    return found | {
        "parent": tree.parent.tolist(),
        "names": list(tree.names),
        "species": list(tree.species),
        "events": list(map(tree.event_at, range(len(tree.parent)))),
        "lengths": list(map(repr, tree.length.tolist())),
        "species_tree": tree.species_tree and tree.species_tree.to_nhx(),
        "tags": tree.to_nhx(),
    }


def store(samples, folder):
    with method_writer(folder, StoredRecord("m")) as writer:
        for name, sample in samples.items():
            entry = FamilyEntry(name, name=name, genes=len(sample[0].leaves))
            writer.add(entry, Identity.of(sample[0], None, ""), sample)
    return folder


def assert_kept(samples, folder):
    stored = open_method_folder(store(samples, folder))
    for name, sample in samples.items():
        assert list(map(facts, stored.sample(stored.entries[name]))) == list(map(facts, sample))


def test_the_trees_of_every_program_come_back_as_they_were_read(tmp_path):
    texts = {name: sample.text for name, sample in SAMPLES.items()} | dict(enumerate(ODD_TREES))
    samples = {f"-{name}": rb.parse_trees(text) for name, text in texts.items()}
    assert samples["-3"][0].stem.hops == (("r", "x"),)
    assert_kept(samples, tmp_path)


def test_real_files_come_back_as_they_were_read(shared, tmp_path):
    samples = {}
    for path in (
        one for part in ("programs", "corpus", "folders") for one in (shared / part).rglob("*")
    ):
        if path.is_file() and path.stat().st_size < 100_000:
            try:
                samples[str(path)] = rb.read_trees(path)[:3]
            except rb.InputError:
                continue
    assert len(samples) > 100
    assert_kept(samples, tmp_path)


def test_equal_trees_share_a_row_and_keep_their_places(tmp_path):
    one, other = rb.parse_trees("((a,b),c); ((a,c),b);")
    assert_kept({"f": [one, one, one, other, one, other]}, tmp_path)
    rows = bz2.decompress((tmp_path / files.TREES).read_bytes()).decode().splitlines()
    assert [row.split("\t")[1::10] for row in rows] == [
        ["numbers", "tree"],
        ["1-3,5", "((a,b),c);"],
        ["4,6", "((a,c),b);"],
    ]


def test_one_family_is_read_without_unpacking_the_others(tmp_path, monkeypatch):
    monkeypatch.setattr(packed_tables, "_BLOCK_BYTES", 100)
    samples = {f"f{n}": rb.parse_trees(f"((a:{n},b),c);") for n in range(30)}
    assert_kept(dict(reversed(samples.items())), tmp_path)
    stored = open_method_folder(tmp_path)
    blocks = sorted({entry.block for entry in stored.entries.values()})
    data = bytearray((tmp_path / files.TREES).read_bytes())
    data[blocks[0] : blocks[5]] = bytes(blocks[5] - blocks[0])
    (tmp_path / files.TREES).write_bytes(data)
    entry = next(entry for entry in stored.entries.values() if entry.block == blocks[5])
    assert facts(stored.sample(entry)[0]) == facts(samples[entry.family][0])


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(VERSION_1 / "mine", tmp_path / "mine")


@pytest.mark.parametrize("name", files.FILES)
@pytest.mark.parametrize("damage", ["missing", "empty", "cut", "changed"])
def test_a_damaged_file_is_refused_by_its_name(copy, name, damage, cli):
    data = (copy / name).read_bytes()
    middle = len(data) // 2
    changed = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
    (copy / name).unlink()
    if damage != "missing":
        (copy / name).write_bytes({"empty": b"", "cut": data[:middle], "changed": changed}[damage])
    result = cli("events", copy)
    assert result.exit_code == 1 and name in result.stderr and not result.stdout


def test_other_line_ends_are_no_damage(copy):
    for path in (copy / files.RECORD, copy / files.CHECKSUMS):
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert len(rb.read_families(copy)) == 2


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"format_version": 2}, "format version 2.*Upgrade"),
        ({"labelling": "new"}, "labelling cannot be 'new'"),
        ({"control": "no"}, "control cannot be 'no'"),
        ({"a_later_key": 1}, ""),
    ],
)
def test_the_record_of_another_writer(copy, change, said):
    path = copy / files.RECORD
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    files.write_checksums(copy)
    if said:
        with pytest.raises(rb.InputError, match=said):
            rb.read_families(copy)
    else:
        assert len(rb.read_families(copy)) == 2


def test_the_hashes_are_as_the_manual_defines_them():
    (tree,) = rb.parse_trees("(b[&&NHX:S=y],a[&&NHX:S=x]);")
    identity = Identity.of(tree, None, sequences_hash({"b": "-AC", "a": "GT-"}))
    texts = b"a\nb\n", b"a\tx\nb\ty\n", b"a\tGT\nb\tAC\n"
    assert list(identity[:3]) == [hashlib.sha256(text).hexdigest()[:12] for text in texts]


def test_format_version_1_keeps_its_meaning():
    """Never write this folder again. Users have stored results like it."""
    reference, methods = VERSION_1 / "sheet.tsv", {"m": VERSION_1 / "mine"}
    table = rb.score(reference, methods, ["rf", "transfer_f1"], table="distances")
    assert table[["family", "trees", "added"]].values.tolist()[::2] == [
        ["f", 3, ""],
        ["g", 1, "root"],
    ]
    np.testing.assert_allclose(table["value"][:3], [2 / 3, 0.8, 0])
    outcomes = rb.score(reference, methods, ["rf"], table="outcomes")
    assert outcomes["status"].tolist() == ["ok", "ok", "crashed"]
    first, *_ = rb.read_families(methods["m"])["f"].trees
    assert first.stem.origin == "r" and first.arrival(1) == "c" and first.length[0] == 0.25
