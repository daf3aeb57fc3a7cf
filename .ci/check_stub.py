"""Runs mypy's stubtest on the compiled core.

stubtest does not recognise nanobind's function objects. Each is replaced by a Python function with
the parameters that nanobind reports, so that a stub with the wrong ones fails.
"""

import inspect
import re
import string
import sys

from mypy import stubtest

from makespan import _core


def stand_in(native):
    def function(): ...

    count = len(re.findall(r"\b(self|arg\d*)[:,)]", native.__nb_signature__[0][0]))
    names = string.ascii_lowercase[:count]  # to stubtest, one letter matches any name
    kind = inspect.Parameter.POSITIONAL_ONLY
    function.__signature__ = inspect.Signature([inspect.Parameter(name, kind) for name in names])
    return function


for owner in (_core, *filter(inspect.isclass, vars(_core).values())):
    for name, member in list(vars(owner).items()):
        if hasattr(member, "__nb_signature__"):
            setattr(owner, name, stand_in(member))

options = ["makespan._core", "--allowlist", ".ci/stub-allowlist", "--ignore-unused-allowlist"]
sys.exit(stubtest.test_stubs(stubtest.parse_options(options)))
