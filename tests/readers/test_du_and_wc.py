"""The output of `du` and `wc`, with their totals and nested folders."""

import pytest

from makespan import InputError


@pytest.mark.parametrize(
    ("text", "names", "durations"),
    [
        ("  10 a b.txt\n 200 c,1\n 210 total\n", ["a b.txt", "c,1"], [10, 200]),
        (" 3 b \n 4 h \n 7 total \n", ["b ", "h "], [3, 4]),
        (" 3  a\n 4 b\n 7 total\n", [" a", "b"], [3, 4]),
        ("3\t a\n4\tb\n", [" a", "b"], [3, 4]),
        ("3   a\n14  b\n", ["a", "b"], [3, 14]),
        ("3 a\n4 b\n", ["a", "b"], [3, 4]),
        ("12 only.txt\n", ["only.txt"], [12]),
        (" 1 2023\n 2 2024\n 3 total\n", ["2023", "2024"], [1, 2]),
        (" 1 a\n 2 b\n 3 total\n 4 c\n 5 d\n 9 total\n", list("abcd"), [1, 2, 4, 5]),
        (" 5 a\n 2 total\n 7 total\n", ["a", "total"], [5, 2]),
        ('4\t"a\n8\tb;c\n12\ttotal\n', ['"a', "b;c"], [4, 8]),
        ("4.0K\ta\n1,5M\tb\n0\tc\n".replace("4.0", "4,0"), list("abc"), [4096, 3 * 2**19, 0]),
        ("1.1M\ta\n2.0M\tb\n3.0M\ttotal\n", ["a", "b"], [1153434, 2**21]),
        ("4\t./a\n8\t./b\n16\t.\n16\ttotal\n", ["./a", "./b"], [4, 8]),
    ],
)
def test_du_and_wc(read, text, names, durations):
    assert read(text) == (names, durations)


def test_du_says_what_it_left_out(run):
    notes = run("solve - -m 2", input="4\td/a/x\n8\td/a\n12\td\n").stderr
    assert "left out 'd' in line 3" in notes
    assert "a listed folder holds, such as 'd/a/x'" in notes


def test_du_with_nul_separators_is_told_what_to_change(read):
    with pytest.raises(InputError, match="leave out the -0"):
        read("12\tdocs\x0040\tsrc\x00")
