"""Spells the names of folders, files, packages, classes and tests in one way.

An address is a name's parts, from the outermost, joined by slashes. So `a/b/Cart.java` and
`a.b.Cart` both have the address `a/b/Cart`, and what lies inside continues it. Nothing here looks
at the disk, which may differ between workers.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

# In these languages a report names the class or module, where a list may name its file.
_MODULE_FILE = re.compile(r"\.(?:java|kts?|scala|groovy|py|rb|php|cs|swift|exs?|clj[cs]?)\Z")
# A name with dots and no slash is a class, unless it ends as a file of tests does.
_OTHER_FILE = re.compile(r"\.(?:[cm]?[jt]sx?|go|rs|c|cc|cpp|dart|feature|sh|bats|lua|R|jl|t)\Z")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/|file:/")
_UPWARD = re.compile(r"\A(?:\.\.?/)+")
# After a file or class, a test starts at "::", at "#" (Maven) or at closing brackets (RSpec).
_TEST = re.compile(r"::|#(?=[^/]*\Z)|(?=[\[(][^/]*[\])]\Z)")
_ARGUMENTS = re.compile(r"[\[(]")
# Reports list the tests of a file or class together, so few places need to be remembered.
_CACHED_PLACES = 1024


class Address(NamedTuple):
    """The first `place` characters of `key` are a path or a class, and the rest is a test."""

    key: str
    place: int
    is_path: bool


def normalised(names: Iterable[str]) -> list[str]:
    """With forward slashes, and without a leading `./`."""
    names = list(names)
    if "\\" not in (text := "".join(names)) and "./" not in text:  # quicker than a pass
        return names
    return [name.replace("\\", "/").removeprefix("./") for name in names]


def is_absolute(name: str) -> bool:
    return bool(_ABSOLUTE.match(name))


def common_folder(names: list[str]) -> str:
    """The folder that holds all of these normalised names, with its closing slash."""
    first, last = min(names).partition("::")[0], max(names)
    return max(folder for folder in folders(first) if last.startswith(folder))


def folders(key: str) -> Iterator[str]:
    """Each start of `key` that ends in a slash, the shortest first, after the empty one.

    >>> list(folders("a/b/c"))
    ['', 'a/', 'a/b/']
    """
    yield ""
    yield from (key[: slash.end()] for slash in re.finditer("/", key))


def split_test(name: str) -> tuple[str, str]:
    """The place in a normalised name, and the test within it if there is one.

    >>> split_test("a/[id].py::C::d[1]"), split_test("a_spec.rb[1:2]"), split_test("a.B#c")
    (('a/[id].py', 'C::d[1]'), ('a_spec.rb', '[1:2]'), ('a.B', 'c'))
    """
    place, separator, test = name.partition("::")
    if not separator and (start := _TEST.search(name, 1)):
        return name[: start.start()], name[start.end() :]
    return place, test


def address(place: str, test: str = "", *, is_file: bool = False) -> Address:
    """The address of a test in a place, both normalised. Its parameters are one further part.

    >>> address("t/test_a.py", "C::d[x::y]").key, address("t.test_a.C", "d[x::y]").key
    ('t/test_a/C/d/[x::y]', 't/test_a/C/d/[x::y]')
    """
    key, is_path = _place(place, is_file)
    if not test:
        return Address(key, len(key), is_path)
    found = _ARGUMENTS.search(test)
    cut = found.start() if found else len(test)
    parts = key, test[:cut].replace("::", "/"), test[cut:]
    return Address("/".join(filter(None, parts)), len(key), is_path)


@lru_cache(_CACHED_PLACES)
def _place(place: str, is_file: bool) -> tuple[str, bool]:
    place = _UPWARD.sub("", place).removesuffix("/...").rstrip("/")  # Go's "all packages below"
    if module := _MODULE_FILE.search(place):
        return place[: module.start()].replace(".", "/"), True
    if is_file or "/" in place or _OTHER_FILE.search(place):
        return place, True
    return place.replace(".", "/").replace("$", "/"), False  # Java's Outer$Inner
