"""The plugin's options, from the command line or else from pytest's configuration file.

This is read in every run of pytest, so it imports nothing of `makespan`.
"""

from __future__ import annotations

import math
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
    """The values of the options. None, or an empty `durations`, stands for one that is not set."""

    shard: Shard | None
    keep: str
    durations: list[Path]
    store: bool
    history: int | None
    output: Path | None
    previous: Path | None
    gap: float | None
    workers: int | None
    dispatch: bool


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
    elif _is_on_command_line(config, "output"):
        raise pytest.UsageError("--makespan-output needs --makespan-shard; the whole suite is 1/1")
    return Settings(
        shard=shard,
        keep=keep,
        durations=[_path(config, "durations", text) for text in _setting(config, "durations")],
        store=_setting(config, "store"),
        history=_count(config, "history"),
        output=record_to_write(config),
        previous=_record_path(config, "previous"),
        gap=_gap(config),
        workers=_count(config, "workers"),
        dispatch=_setting(config, "dispatch"),
    )


def record_to_write(config: pytest.Config) -> Path | None:
    """A path in the configuration file counts only in the runs that shard."""
    path = _record_path(config, "output")
    if path is None:
        return None
    if _is_on_command_line(config, "output") or _text(config, "shard") is not None:
        return path
    return None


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


def _path(config: pytest.Config, name: str, text: str) -> Path:
    """Paths in the configuration file are relative to that file."""
    folder = config.invocation_params.dir
    if config.inipath and not _is_on_command_line(config, name):
        folder = config.inipath.parent
    return folder / os.path.expanduser(text)


def _record_path(config: pytest.Config, name: str) -> Path | None:
    text = _text(config, name)
    if text is None:
        return None
    if not text:
        raise pytest.UsageError(f"--makespan-{name} must be a path, not ''")
    return _path(config, name, text)


def _count(config: pytest.Config, name: str) -> int | None:
    text = _text(config, name)
    if text is None:
        return None
    if not re.fullmatch(r"\s*0*[1-9][0-9]{0,5}\s*", text):
        raise pytest.UsageError(
            f"--makespan-{name} must be a whole number from 1 to 999999, not {text!r}"
        )
    return int(text)


def _gap(config: pytest.Config) -> float | None:
    text = _text(config, "gap")
    if text is None:
        return None
    if text == "inf":
        return math.inf
    try:
        gap = float(text.removesuffix("%"))
    except ValueError:
        gap = math.nan
    if not 0 <= gap < math.inf:
        raise pytest.UsageError(
            f"--makespan-gap must be a fraction such as 0.02 or 2%, or inf, not {text!r}"
        )
    if text.endswith("%"):
        return gap / 100
    return gap


def _text(config: pytest.Config, name: str) -> str | None:
    """An option's text, or None if it is not set. On the command line it may be empty."""
    text = str(_setting(config, name))
    if text or _is_on_command_line(config, name):
        return text
    return None


def _is_on_command_line(config: pytest.Config, name: str) -> bool:
    return _argument(config, name) is not None


def _argument(config: pytest.Config, name: str) -> object:
    """Until pytest has loaded the first conftest.py files, it has only a provisional parse."""
    for namespace in (config.option, config.known_args_namespace):
        value = getattr(namespace, f"makespan_{name}", None)
        if value is not None:
            return value
    return None


def _setting(config: pytest.Config, name: str) -> Any:
    """An option's value, to which pytest gives no type."""
    if _is_on_command_line(config, name):
        return _argument(config, name)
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
