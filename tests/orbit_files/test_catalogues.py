"""Picking one object, and one of its states, from a file that has many."""

import json

import pytest
from orbit_samples import GMAT, OMM_CSV, RECORD, TLE, catalogue, element_set, read

from orbitopt_core import InvalidInputError
from orbitopt_core.problem import limits

OBJECTS = [
    ("ISLE (ALPHA)", 511, 10),
    ("ISLE (BETA)", 25000, 20),
    ("AISLE-70", 25001, 30),
    ("SHARD DEB", 25002, 50),
    ("SHARD DEB", 25003, 60),
]
KINDS = ("tle", "json", "csv", "kvn", "xml")


def node_deg(text, wanted=None):
    return round(read(text, wanted=wanted).elements["raan_deg"])


@pytest.mark.parametrize("kind", KINDS)
def test_an_object_is_picked_by_name_or_number(kind):
    text = catalogue(kind, OBJECTS)
    picks = {"511": 10, "00511": 10, " isle  (beta)": 20, "beta": 20, "AISLE-70": 30, "25003": 60}
    picks["SHARD DEB (25002, 2030-001A)"] = 50
    assert {wanted: node_deg(text, wanted) for wanted in picks} == picks


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        (None, "5 objects: ISLE (ALPHA) (511, 2030-001A); "),
        ("ISLE", "fits 2 objects"),
        ("SHARD DEB", "25003"),
        ("AISLE-7", "no object 'AISLE-7'. Did you mean AISLE-70"),
        ("SHERD DEB", "Did you mean SHARD DEB?"),
        ("70", "no object '70'"),
        ("(", "no object"),
        ("", "no object"),
    ],
)
def test_no_object_is_guessed(wanted, words):
    with pytest.raises(InvalidInputError) as refusal:
        read(catalogue("tle", OBJECTS), wanted=wanted)
    assert words in str(refusal.value)


def test_alpha_5_numbers_and_designators():
    text = element_set("", "J0001", 10) + element_set("", "Z9999", 20).replace("30001A", "30001B")
    picks = {"J0001": 10, "180001": 10, "339999": 20, "2030-001b": 20, "30001A": 10}
    assert {wanted: node_deg(text, wanted) for wanted in picks} == picks


def test_a_lone_object_must_be_the_one_asked_for():
    assert node_deg(TLE, "examplesat") == 40
    with pytest.raises(InvalidInputError, match="It has EXAMPLESAT"):
        read(TLE, wanted="25544")


def test_a_damaged_neighbour_does_no_harm():
    text = catalogue("tle", OBJECTS).replace(" 20.0000 7250", " 21.0000 7250")
    assert node_deg(text.replace("2 25002", "?"), "25003") == 60
    with pytest.raises(InvalidInputError, match="checksum"):
        read(text, wanted="25000")


def test_a_history_gives_its_latest_set():
    days = {61.5: 10, 63.5: 20, 62.5: 30}
    assert node_deg("".join(element_set("A", 1, node, day) for day, node in days.items())) == 20
    assert read(TLE + TLE) == read(TLE)


def test_objects_that_cannot_be_told_apart_are_refused():
    with pytest.raises(InvalidInputError, match="different orbits of one name"):
        read(element_set("", 99999, 10) + element_set("", 99999, 20))
    nameless = {key: RECORD[key] for key in RECORD if "OBJECT" not in key and "NORAD" not in key}
    with pytest.raises(InvalidInputError, match="no names"):
        read(json.dumps([nameless, nameless | {"EPOCH": "2030-03-02"}]))


def test_a_gmat_report_of_two_spacecraft():
    other = GMAT.replace("Sat.", "Twin.").replace("6524.834", "6600")
    text = "\n".join(map("  ".join, zip(GMAT.split("\n"), other.split("\n"), strict=True)))
    assert read(text, wanted="twin") == read(other) != read(text, wanted="Sat") == read(GMAT)


@pytest.mark.parametrize("kind", ["json", "kvn", "xml"])
@pytest.mark.slow
def test_a_catalogue_of_the_largest_size(kind):
    """These come nearest to the limits on values, lines and tags."""
    count = int(
        0.99 * limits.MAX_UPLOAD_BYTES / len(catalogue(kind, [("SAT-0", 10000, 10)] * 99)) * 99
    )
    objects = [("SAT-0", 10000 + index % 80000, 10) for index in range(count)]
    text = catalogue(kind, [*objects, ("LAST", 7, 20)])
    assert len(text) > 0.95 * limits.MAX_UPLOAD_BYTES
    assert node_deg(text, "LAST") == 20


@pytest.mark.parametrize(
    ("start", "piece", "count", "words"),
    [
        (TLE, "\n", 2_000_000, "1,000,000 lines"),
        (json.dumps([RECORD])[:-1], ",{}", 1_000_000, "JSON brackets"),
        ("<ndm>", "<a/>", 3_000_000, "XML tags"),
        ("<ndm>", "<a>", 1000, "levels of XML"),
        (OMM_CSV, ",", 1_000_000, "characters in a row"),
        (OMM_CSV, "\n1,1", 300_000, "200,000 records"),
    ],
    ids=lambda value: str(value)[-16:],
)
def test_a_file_of_countless_small_pieces_is_refused(start, piece, count, words):
    with pytest.raises(InvalidInputError, match=words):
        read(start + piece * count)
