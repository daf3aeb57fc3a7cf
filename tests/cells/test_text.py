"""Users' text stays text in a terminal and in a spreadsheet."""

import pytest

from makespan.cells.text import guard_formula, printable, unguard_formula


def test_only_invisible_characters_are_spelled_out():
    assert printable("café's \\ \t\x1b\u202e") == r"café's \ \t\x1b\u202e"


@pytest.mark.parametrize("cell", ["=1+1", "+a", "-a", "@a", " =a", "\ta", "'=a", "''=a"])
def test_a_formula_is_guarded_and_comes_back(cell):
    assert guard_formula(cell) == "'" + cell
    assert unguard_formula(guard_formula(cell)) == cell


@pytest.mark.parametrize("cell", ["", "a=b", "'quoted'", "12"])
def test_other_text_is_left_alone(cell):
    assert guard_formula(cell) == unguard_formula(cell) == cell
