"""Spells the names of folders, files, packages, classes and tests in one way.

An address is a name's parts, from the outermost, joined by slashes. So `a/b/Cart.java` and
`a.b.Cart` both have the address `a/b/Cart`, and what lies inside continues it. Nothing here looks
at the disk, which may differ between workers.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from makespan.sharding.timings.reports import TimingReport

# In these languages a report names the class or module, where a list may name its file.
_MODULE_FILE = re.compile(r"\.(?:java|kts?|scala|groovy|py|rb|php|cs|swift|exs?|clj[cs]?)\Z")
# A name with dots and no slash is a class, unless it ends as a file of tests does.
_OTHER_FILE = re.compile(r"\.(?:[cm]?[jt]sx?|go|rs|c|cc|cpp|dart|feature|sh|bats|lua|R|jl|t)\Z")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/|file:/")
_UPWARD = re.compile(r"\A(?:\.\.?/)+")
# After a file or class, a test starts at "::", at "#" (Maven) or at closing brackets (RSpec).
_TEST = re.compile(r"::|#(?=[^/]*\Z)|(?=[\[(][^/]*[\])]\Z)")
# Playwright and RSpec also know a test by its line, which a column may follow.
_LINE = re.compile(r"\.[A-Za-z]+(?P<test>:[0-9]+)(?::[0-9]+)?\Z")
_CLASS_SEPARATOR = re.compile(r"[.$]|::")  # as in Java's a.Outer$Inner and Rust's crate::binary
_ARGUMENTS = re.compile(r"[\[(]")
# Reports list the tests of a file or class together, so few places need to be remembered.
_CACHED_PLACES = 1024


class Address(NamedTuple):
    """A name in the common spelling.

    Attributes:
        key: The name's parts, joined by slashes.
        place_length: How many characters of the key are a path or a class. The rest is a test.
        is_path: Whether that place is known to be a path.
    """

    key: str
    place_length: int
    is_path: bool


class RowAddresses(NamedTuple):
    """Where a row of a report is, in each of the ways that the report tells."""

    by_file: Address | None
    by_name: Address
    by_suite: Address | None
    by_line: Address | None


def is_absolute(name: str) -> bool:
    """Whether a normalised name is an absolute path, on any system."""
    return bool(_ABSOLUTE.match(name))


def common_folder(names: list[str]) -> str:
    """The folder that holds all of these normalised names, with its closing slash."""
    # What the first and the last name in sorted order start with, all names start with.
    first_file, _, _ = min(names).partition("::")
    last = max(names)
    shared = [folder for folder in folders(first_file) if last.startswith(folder)]
    return shared[-1]


def folders(key: str) -> list[str]:
    """Each start of `key` that ends in a slash, the shortest first, after the empty one.

    >>> folders("a/b/c")
    ['', 'a/', 'a/b/']
    """
    starts = [""]
    for slash in re.finditer("/", key):
        starts.append(key[: slash.end()])
    return starts


def split_test(name: str) -> tuple[str, str]:
    """The place in a normalised name, and the test within it if there is one.

    >>> split_test("a/[id].py::C::d[1]"), split_test("a_spec.rb[1:2]"), split_test("a.B#c")
    (('a/[id].py', 'C::d[1]'), ('a_spec.rb', '[1:2]'), ('a.B', 'c'))
    """
    place, separator, test = name.partition("::")
    if separator:
        return place, test
    other_separator = _TEST.search(name, 1)
    if other_separator is not None:
        return name[: other_separator.start()], name[other_separator.end() :]
    line = _LINE.search(name)
    if line is not None:
        return name[: line.start("test")], line["test"]
    return name, ""


def address(place: str, test: str = "", *, is_file: bool = False) -> Address:
    """The address of a test in a place, both normalised. Its parameters are one further part.

    >>> address("t/test_a.py", "C::d[x::y]").key, address("t.test_a.C", "d[x::y]").key
    ('t/test_a/C/d/[x::y]', 't/test_a/C/d/[x::y]')
    """
    place_key, is_path = _place_key(place, is_file)
    if not test:
        return Address(place_key, len(place_key), is_path)
    bracket = _ARGUMENTS.search(test)
    cut = bracket.start() if bracket else len(test)
    function = test[:cut].replace("::", "/")
    parameters = test[cut:]
    parts = filter(None, (place_key, function, parameters))
    return Address("/".join(parts), len(place_key), is_path)


def row_addresses(report: TimingReport, row: int) -> RowAddresses:
    """The addresses of one row of a report."""
    name = report.names[row]
    file = report.detail("file", row)
    suite = report.detail("suite", row)
    class_name = report.detail("class", row)
    if class_name and name.startswith(class_name + "::"):
        place = class_name
        test = name.removeprefix(class_name + "::")
    else:
        place, test = split_test(name)

    # Within its file or suite the row goes by its name, less a start that only says where it is.
    inner_name = test if place in (file, suite, class_name) else name
    by_file = by_suite = by_line = None
    if file:
        by_file = address(file, inner_name, is_file=True)
    if suite:
        by_suite = address(suite, inner_name)
    line = report.detail("line", row)
    if file and line:
        by_line = address(file, f":{line}", is_file=True)
    return RowAddresses(by_file, address(place, test), by_suite, by_line)


@lru_cache(_CACHED_PLACES)
def _place_key(place: str, is_file: bool) -> tuple[str, bool]:
    """The common spelling of a file, folder, package or class, and whether it is a path."""
    place = _UPWARD.sub("", place)
    place = place.removesuffix("/...").rstrip("/")  # Go's "all packages below"
    extension = _MODULE_FILE.search(place)
    if extension:
        module = place[: extension.start()]
        return module.replace(".", "/"), True
    if is_file or "/" in place or _OTHER_FILE.search(place):
        return place, True
    return _CLASS_SEPARATOR.sub("/", place), False
