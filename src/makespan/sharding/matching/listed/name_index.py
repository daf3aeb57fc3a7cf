"""Finds the listed names that an address could belong to.

An address could belong to a name whose address is the same, or is that of something around it. The
two may start in different places, as `/ci/shop/src/a.js` and `src/a.js` do, so it is enough that
one ends with the other. The part that only one of them has is the *root* of that fit.
"""

import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cache, cached_property
from typing import NamedTuple

from makespan.sharding.matching.listed.addresses import (
    Address,
    address,
    folders,
    is_absolute,
    split_test,
)


class Evidence(IntEnum):
    """Why a row belongs to a name, the best reason first."""

    PLACE = 0  # the name is the row's test, file, package or class, or an outer class or module
    FOLDER = 1  # it is a folder above. A Go package has its own rows, and takes none from below
    UNUSUAL_ROOT = 2  # it is the row's class, but under a longer root than other rows need
    SUITE = 3  # it is the name of the row's suite, which may be any text
    TEST_ALONE = 4  # it is the row's test, and does not say in which file or class


class Root(NamedTuple):
    """What a row's address has before the name's, or the name's before the row's."""

    of_row: str = ""
    of_name: str = ""

    def depth(self) -> int:
        """The number of folders in the root."""
        return self.of_row.count("/") + self.of_name.count("/")

    def shorter(self) -> list["Root"]:
        """The roots that this one continues."""
        row_starts = folders(self.of_row)[:-1]
        if is_absolute(self.of_row):  # an absolute path always needs some root
            row_starts = row_starts[1:]
        name_starts = folders(self.of_name)[:-1]
        roots = [Root(of_row=start) for start in row_starts]
        return roots + [Root(of_name=start) for start in name_starts]


class NameFit(NamedTuple):
    """A name that an address could belong to."""

    name: int
    root: Root
    end: int  # where the name ends in the address
    evidence: Evidence


class NameIndex:
    """The addresses of `names`, which are normalised and go by their numbers.

    With `tests_only`, a name fits only as a test, and not as a file or anything else around one.
    """

    def __init__(self, names: Mapping[int, str], *, tests_only: bool = False) -> None:
        self._tests_only = tests_only
        self._names_at: dict[str, list[int]] = defaultdict(list)
        for number, name in names.items():
            place, test = split_test(name)
            usual = address(place, test)
            self._names_at[usual.key].append(number)
            if not usual.is_path and "." in place:  # it may be a file all the same, or a test
                as_file = address(place, test, is_file=True)
                self._names_at[as_file.key].append(number)
        self._last_parts = {key.rpartition("/")[-1] for key in self._names_at}
        self.fits = cache(self._find_fits)

    def stem(self, whole: Address) -> Address:
        """The address without the closing parts of its test that no name ends in.

        It has the same fits. Where files are listed, all rows of a file have one stem, and so its
        fits are found once.
        """
        key, place_length, is_path = whole
        while len(key) > place_length:
            start, _, last_part = key.rpartition("/")
            if last_part in self._last_parts:
                break
            key = start
        return Address(key, place_length, is_path)

    def _find_fits(self, stem: Address) -> list[NameFit]:
        """The names that fit the address itself, and then those that fit each thing around it."""
        too_short = stem.place_length if self._tests_only else 0
        fits = []
        key = stem.key
        while len(key) > too_short:
            start, _, last_part = key.rpartition("/")
            if last_part in self._last_parts:
                for name, root in self._aligned(key):
                    fits.append(NameFit(name, root, len(key), _evidence(stem, key, root)))
            key = start
        return fits

    def _aligned(self, key: str) -> Iterator[tuple[int, Root]]:
        """The names whose address is `key`, or else is an end of it or ends with it."""
        if key in self._names_at:
            for name in self._names_at[key]:
                yield name, Root()
            return
        for start in folders(key):
            for name in self._names_at.get(key.removeprefix(start), ()):
                yield name, Root(of_row=start)
        for longer in self._keys_ending_with("/" + key):
            for name in self._names_at[longer]:
                yield name, Root(of_name=longer.removesuffix(key))

    def _keys_ending_with(self, ending: str) -> list[str]:
        backward = ending[::-1]
        first = bisect_left(self._backward_keys, backward)
        stop = bisect_left(self._backward_keys, backward + chr(sys.maxunicode))
        return [key[::-1] for key in self._backward_keys[first:stop]]

    @cached_property
    def _backward_keys(self) -> list[str]:
        """The addresses spelled backward, so that those with one ending are neighbours."""
        return sorted(key[::-1] for key in self._names_at)


def _evidence(stem: Address, key: str, root: Root) -> Evidence:
    """The evidence of a name that fits `key`, which is a start of the stem's key."""
    if len(root.of_row) > stem.place_length:
        return Evidence.TEST_ALONE
    if stem.is_path and len(key) < stem.place_length:
        return Evidence.FOLDER
    return Evidence.PLACE
