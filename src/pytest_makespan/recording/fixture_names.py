"""The names under which the costs of fixtures are stored. They are the same in every process."""

import enum
import marshal
import re
import zlib
from collections.abc import Set
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # pytest 7 exports neither
    from _pytest.fixtures import FixtureDef, SubRequest

_PLAIN_TYPES = (str, int, float, bool, type(None))


def stored_name(fixture: "FixtureDef[object]", request: "SubRequest", parameters: Set[str]) -> str:
    """Such as `db`, `tests/test_a.py::client` or `db[engine=5c0e91ab]`, with no blanks.

    The place is the narrower of where the fixture is defined and the node that it is built for, so
    that each module's copy of a fixture has a name of its own.
    """
    places = [place for place in (fixture.baseid, request.node.nodeid) if place != "."]
    place = max(places, key=len, default="")
    name = fixture.argname
    if place:
        name = f"{place}::{name}"
    if parameters:
        name += "[" + ",".join(sorted(parameters)) + "]"
    return re.sub(r"\s", "_", name)


def parameter_label(request: "SubRequest") -> str:
    """By value where that is plain, as two tests may give one value at different positions.

    The value is hashed: it may be long, or a secret that the test's id leaves out.
    """
    value = request.param
    if isinstance(value, enum.Enum):
        value = value.name
    if type(value) not in _PLAIN_TYPES:
        return f"{request.fixturename}=#{request.param_index}"
    # `marshal` takes any integer, which `repr` does not. Its version 0 depends on the value alone.
    checksum = zlib.crc32(marshal.dumps(value, 0))
    return f"{request.fixturename}={checksum:08x}"
