import pytest

import reconbench as rb
from reconbench.formats.fasta import read_fasta
from reconbench.formats.maps import SpeciesMap


def read_map(path):
    return SpeciesMap(path).species_of("abc")


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file").write_text(text)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "a\tX\nb\tX\n//\nc\tY\n",
        "a X\n\nb   X\n# a comment\nc Y",
        'gene,species\n"a","X"\nb, X\nc,Y\n,\n',
        "sep=;\nMy genes\nSpecies;Gene ID\nX;a\nX;b\nY;c\n",
        "X:a;b\nY:c\n",
    ],
)
def test_maps(saved, text):
    assert read_map(saved(text)) == {"a": "X", "b": "X", "c": "Y"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a X\na Y", "line 2"),
        ("a\tX\nb\nc\tY", "line 2"),
        ("a Homo sapiens", "a tab"),
        ("", "no gene"),
    ],
)
def test_bad_maps(saved, text, message):
    with pytest.raises(rb.InputError, match=message):
        read_map(saved(text))


def test_fasta(saved, caplog):
    path = saved(">gi|1:(x),'y' a description\nmk-v\nLE*\n\n>b\nM*UO-LE\n")
    assert read_fasta(path) == {"gi|1:(x),'y'": "MKVLE", "b": "MXXXLE"}
    assert "masked as X. They were in 'b'" in caplog.text
    assert list(read_fasta(path, aligned=True).values()) == ["MK-VLE-", "MXXX-LE"]
    assert read_fasta(saved(">rna\nACGU")) == {"rna": "ACGT"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nMK\n>a again\nMK", "'a' is also on line 1"),
        (">a\nMK\n>b\n--*", "'b' is empty"),
        (">a\nM(K", "not a residue"),
        (">a\nMK\n>b\nM", "not aligned"),
        ("(a,b);", "not FASTA"),
    ],
)
def test_bad_fasta(saved, text, message):
    with pytest.raises(rb.InputError, match=message):
        read_fasta(saved(text), aligned=True)
