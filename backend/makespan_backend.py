"""The build backend (PEP 517): scikit-build-core's, with the compiler that `toolchain` chooses."""

import os

from scikit_build_core import build
from scikit_build_core.build import (
    build_sdist,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

import toolchain

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = dict[str, list[str] | str] | None


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    """What scikit-build-core needs, and a compiler if the machine has none."""
    compiler = toolchain.requirements(_choose(config_settings))
    return build.get_requires_for_build_wheel(config_settings) + compiler


def get_requires_for_build_editable(config_settings: Settings = None) -> list[str]:
    """The same for an editable install."""
    compiler = toolchain.requirements(_choose(config_settings))
    return build.get_requires_for_build_editable(config_settings) + compiler


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Builds the wheel with the chosen compiler, and returns its file's name."""
    os.environ.update(toolchain.environment(_choose(config_settings)))
    return build.build_wheel(wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """The same for an editable install."""
    os.environ.update(toolchain.environment(_choose(config_settings)))
    return build.build_editable(wheel_directory, config_settings, metadata_directory)


def _choose(settings: Settings) -> str | toolchain.Fallback:
    if settings is None:
        return toolchain.choose()
    return toolchain.choose(f"{name}={value}" for name, value in settings.items())
