"""The plugin's options, from the command line or else from pytest's configuration file.

This is read in every run of pytest, so it imports nothing of `makespan`.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pytest

DEFAULT_FILE = ".test_durations"
_KEEPS = ("file", "class", "order", "none")


class Shard(NamedTuple):
    """Shard `number` of `total`, counted from 1."""

    number: int
    total: int


class Settings(NamedTuple):
    """The values of the four options. `durations` is empty where the default file applies."""

    shard: Shard | None
    keep: str
    durations: list[Path]
    store: bool


def read_settings(config: pytest.Config) -> Settings:
    """Read and check the options. A bad one is a usage error."""
    shard_text = _setting(config, "shard")
    keep = _setting(config, "keep")
    if keep not in _KEEPS:
        raise pytest.UsageError(f"--makespan-keep must be one of {', '.join(_KEEPS)}, not {keep!r}")

    shard = None
    # An empty value on the command line is an unset CI variable: running everything would hide it.
    if shard_text or _is_on_command_line(config, "shard"):
        if pytest_split_shard(config) is not None:
            raise pytest.UsageError(
                "--makespan-shard and pytest-split's --splits would each shard the suite: "
                "use only one"
            )
        shard = _parse_shard(shard_text)
    return Settings(shard, keep, _durations(config), _setting(config, "store"))


def pytest_split_shard(config: pytest.Config) -> Shard | None:
    """The shard that pytest-split was asked to run."""
    group = config.getoption("group", None)
    splits = config.getoption("splits", None)
    if group and splits:
        return Shard(group, splits)
    return None


def default_file(config: pytest.Config) -> Path:
    """In the root folder, to which test ids are relative, unless only the current one has it."""
    in_root = config.rootpath / DEFAULT_FILE
    in_current = config.invocation_params.dir / DEFAULT_FILE
    if in_current.exists() and not in_root.exists():
        return in_current
    return in_root


def is_among(path: str | Path, paths: Iterable[Path]) -> bool:
    """Whether one of `paths` is the same file as `path`."""
    real_paths = [os.path.realpath(other) for other in paths]
    return os.path.realpath(path) in real_paths


def _durations(config: pytest.Config) -> list[Path]:
    """Paths in the configuration file are relative to that file."""
    folder = config.invocation_params.dir
    if config.inipath and not _is_on_command_line(config, "durations"):
        folder = config.inipath.parent
    return [folder / os.path.expanduser(path) for path in _setting(config, "durations")]


def _is_on_command_line(config: pytest.Config, name: str) -> bool:
    return config.getoption(f"makespan_{name}") is not None


def _setting(config: pytest.Config, name: str) -> Any:
    """An option's value, to which pytest gives no type."""
    if _is_on_command_line(config, name):
        return config.getoption(f"makespan_{name}")
    try:
        return config.getini(f"makespan_{name}")
    except (TypeError, ValueError) as error:
        raise pytest.UsageError(f"makespan_{name} in the configuration: {error}") from None


def _parse_shard(text: object) -> Shard:
    match = re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", str(text))
    if match:
        number, total = map(int, match.groups())
        if 1 <= number <= total:
            return Shard(number, total)
    raise pytest.UsageError(
        f"--makespan-shard must be K/N with K from 1 to N, such as 1/4, not {text!r}"
    )
