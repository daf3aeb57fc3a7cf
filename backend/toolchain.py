"""Chooses the compiler that builds the extension: the user's, the machine's, or else Zig's.

As a script, it prints what pip must install for that choice. It needs only the standard library.
"""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum, auto
from importlib.util import find_spec
from pathlib import Path

HERE = Path(__file__).resolve().parent

# Zig changes its command line between minor releases, so only the one that we test is admitted.
ZIG_REQUIREMENT = "ziglang==0.17.*"
ZIG_PROCESSORS = ("x86_64", "aarch64")
ZIG_GLIBC = "2.17"  # the oldest that Zig's builds run on, which is that of manylinux2014
ZIG_NOTICE = (
    "makespan: no C++20 compiler was found, so it builds with the one in the package ziglang,\n"
    "which takes 400 MB of disk. This takes a few minutes."
)

# Each of these tells CMake which compiler to take, and CMake is then the judge of it.
CMAKE_CHOICE = re.compile(r"CMAKE_CXX_COMPILER\b|CMAKE_TOOLCHAIN_FILE|--toolchain|toolchain-file")
COMPILERS = "GCC 11, Clang 16, Xcode 15 or Visual Studio 2022, or a later one"

# What Visual Studio's installer calls the release of 2022, and its C++ compilers.
VISUAL_STUDIO_2022 = "17"
VISUAL_STUDIO_COMPILERS = (
    "Microsoft.VisualStudio.Component.VC.Tools.x86.x64",
    "Microsoft.VisualStudio.Component.VC.Tools.ARM64",
)


class Fallback(Enum):
    """The choices other than a compiler's command."""

    CMAKE = auto()  # CMake finds the compiler
    ZIG = auto()


def choose(cmake_settings: Iterable[str] = ()) -> str | Fallback:
    """The compiler to build with. Where there can be no build, it exits and says what to do."""
    require_headers()
    if cmake_is_told_a_compiler(cmake_settings):
        return Fallback.CMAKE
    if platform.system() == "Windows":
        require_windows_compiler()
        return Fallback.CMAKE

    given = os.environ.get("CXX")
    if given:
        require_usable(given)
        return given
    for command in usual_compilers():
        complaint = try_compiler(command)
        if not complaint:
            return command
    if platform.system() == "Linux" and platform.machine() in ZIG_PROCESSORS:
        return Fallback.ZIG
    fix = "Run xcode-select --install" if platform.system() == "Darwin" else "Install one"
    sys.exit(f"makespan needs a C++20 compiler: {COMPILERS}. {fix}, or name one in CXX.")


def cmake_is_told_a_compiler(cmake_settings: Iterable[str]) -> bool:
    """Whether the build's settings, or the environment, give CMake a compiler or a toolchain."""
    if os.environ.get("CMAKE_TOOLCHAIN_FILE"):
        return True
    settings = [*cmake_settings, os.environ.get("CMAKE_ARGS", "")]
    return any(CMAKE_CHOICE.search(setting) for setting in settings)


def usual_compilers() -> list[str]:
    """The commands to try, each once. The one that Python was built with comes first."""
    with_flags = sysconfig.get_config_var("CXX") or "c++"
    pythons_own, _, _ = with_flags.partition(" -")
    others = [command for command in ("c++", "g++", "clang++") if command != pythons_own]
    return [pythons_own, *others]


def require_windows_compiler() -> None:
    """Exits unless there is a compiler for CMake to find."""
    if os.environ.get("CXX") or shutil.which("cl") or has_visual_studio():
        return
    sys.exit(
        "makespan needs a C++20 compiler. Install Microsoft's Build Tools for Visual Studio, "
        '2022 or later, with "Desktop development with C++".'
    )


def require_usable(given: str) -> None:
    """Exits if the compiler that the user named in CXX cannot build the extension."""
    complaint = try_compiler(given)
    if complaint:
        sys.exit(
            f"{complaint}\nmakespan cannot be built with CXX={given}, which says the above. "
            f"It needs {COMPILERS}. Unset CXX to have a compiler chosen for you."
        )


def require_headers() -> None:
    """Exits if Python's C headers are missing, as no package on PyPI can supply them."""
    header = Path(sysconfig.get_path("include"), "Python.h")
    if not header.is_file():
        version = sysconfig.get_python_version()
        sys.exit(
            f"makespan needs Python's headers, and {header} is missing.\n"
            f"  Debian, Ubuntu: sudo apt-get install python{version}-dev\n"
            f"  Fedora, RHEL:   sudo dnf install python{version}-devel\n"
            "Without root, use a Python from uv or conda, which comes with them."
        )


def try_compiler(command: str) -> str:
    """Why this command cannot compile and link `probe.cpp`, or an empty string if it can."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            words = probe_command(command, Path(folder, "probe"))
            done = subprocess.run(words, capture_output=True, text=True, errors="replace")
        except (OSError, ValueError) as error:
            return str(error)
    if done.returncode == 0:
        return ""
    return done.stderr.strip() or f"exit status {done.returncode}"


def probe_command(command: str, output: Path) -> list[str]:
    """The words that build `probe.cpp`, with the user's flags."""
    # A path may have spaces in it. Anything else may be a command with arguments.
    compiler = [command] if os.path.isfile(command) else shlex.split(command)
    compile_flags = os.environ.get("CXXFLAGS", "")
    link_flags = os.environ.get("LDFLAGS", "")
    flags = shlex.split(f"{compile_flags} {link_flags}")
    return [*compiler, *flags, "-std=c++20", str(HERE / "probe.cpp"), "-o", str(output)]


def has_visual_studio() -> bool:
    """Whether Visual Studio's installer knows of a release from 2022 on that has a C++ compiler."""
    programs = os.environ.get("PROGRAMFILES(X86)", "")
    vswhere = Path(programs, "Microsoft Visual Studio", "Installer", "vswhere.exe")
    if not vswhere.is_file():
        return False
    words = [str(vswhere), "-products", "*", "-prerelease", "-version", VISUAL_STUDIO_2022]
    words += ["-property", "installationPath"]
    words += ["-requiresAny", "-requires", *VISUAL_STUDIO_COMPILERS]
    installations = subprocess.run(words, capture_output=True).stdout
    return bool(installations.strip())


def environment(choice: str | Fallback) -> dict[str, str]:
    """The variables that make CMake build with this choice."""
    if isinstance(choice, str):
        return {"CXX": choice}
    if choice is Fallback.CMAKE:
        return {}
    libc_name, _ = platform.libc_ver()
    libc = f"gnu.{ZIG_GLIBC}" if libc_name == "glibc" else "musl"
    return zig_environment(f"{platform.machine()}-linux-{libc}")


def zig_environment(target: str) -> dict[str, str]:
    """The variables that make CMake build with Zig, for a target in Zig's notation."""
    package = find_spec("ziglang")
    if package is None or package.origin is None:
        sys.exit(f"makespan found no C++20 compiler. Install one, or the package {ZIG_REQUIREMENT}")
    return {
        "CMAKE_TOOLCHAIN_FILE": str(HERE / "zig.cmake"),
        "MAKESPAN_ZIG": str(Path(package.origin).with_name("zig")),
        "MAKESPAN_ZIG_TARGET": target,
    }


def requirements(choice: str | Fallback) -> list[str]:
    """What must be installed for this choice. The user is told if that is a compiler."""
    if choice is not Fallback.ZIG:
        return []
    print(ZIG_NOTICE, file=sys.stderr)
    if not sys.stderr.isatty():
        # Installers hide what a build prints unless it fails, so this goes to the terminal too.
        with suppress(OSError), open(os.ctermid(), "w", encoding="ascii") as terminal:
            print(f"\n{ZIG_NOTICE}", file=terminal)
    return [ZIG_REQUIREMENT]


if __name__ == "__main__":
    print(*requirements(choose()))
