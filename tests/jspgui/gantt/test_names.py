import pytest
from hypothesis import given
from hypothesis import strategies as st

from jspgui.gantt.text.names import short_names


@pytest.mark.parametrize(
    ("names", "short"),
    [
        ("WO-2027-004116 | WO-2027-004123", "4116 | 4123"),
        ("WO-4116 | WO-4117 | Rush 1", "4116 | 4117 | Rush"),
        ("MO100/A-PLANT1 | MO231/A-PLANT1", "100 | 231"),
        ("1042 Gear shaft | 1043 Cover", "1042 | 1043"),
        ("Oak table | Oak chair | Shelf", "Oak table | Oak chair | Shelf"),
        ("J1 | J2 | J10", "J1 | J2 | J10"),
        ("A-1001 | A-1002 | B-1001 | B-1003", "A-1001 | 1002 | B-1001 | 1003"),
    ],
)
def test_a_name_keeps_what_tells_it_apart(names, short):
    assert short_names(tuple(names.split(" | "))) == short.split(" | ")


@given(st.lists(st.text("AB-01 ", min_size=1, max_size=9).map(str.strip).filter(bool), unique=True))
def test_short_names_are_distinct_parts_of_the_names(names):
    short = short_names(tuple(names))
    assert len(set(short)) == len(names)
    assert all(text and text in name for text, name in zip(short, names, strict=True))
