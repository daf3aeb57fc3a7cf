"""Runs benchmark suites: all of them, or `run.py SUITE [its options]`.

Each module in `suites` has a `main(arguments)` that prints its tables, and returns False if an
answer was wrong. A missed speed target is shown in the table and is no failure.
"""

import importlib
import pkgutil
import sys

import suites


def main(arguments: list[str]) -> int:
    known = sorted(found.name for found in pkgutil.iter_modules(suites.__path__))
    if arguments and arguments[0] not in known:
        print(f"unknown suite {arguments[0]!r}; the suites are {', '.join(known)}", file=sys.stderr)
        return 2
    chosen = arguments[:1] if arguments else known
    correct = []
    for name in chosen:
        suite = importlib.import_module(f"suites.{name}")
        correct.append(suite.main(arguments[1:]))
    return 0 if all(correct) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
