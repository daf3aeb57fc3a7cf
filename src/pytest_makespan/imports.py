"""Loads the rest of the plugin without pytest's import hook.

PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import pytest


@contextmanager
def plain_imports(config: pytest.Config) -> Iterator[None]:
    """Import without rewriting asserts, which would recompile our modules in every CI job."""
    finders = sys.meta_path
    rewriter = getattr(config.pluginmanager, "rewrite_hook", None)
    sys.meta_path = [finder for finder in finders if finder is not rewriter]
    try:
        yield
    finally:
        sys.meta_path = finders
