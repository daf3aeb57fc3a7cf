"""Tells whether a piece of code draws only on constants, or only on those and on files."""

import ast

from pytest_makespan.stability.source_files import ReachedCode
from pytest_makespan.stability.syntax import called_name, imported_words

# Modules that give the same result for the same arguments in every process.
_PLAIN_MODULES = {"decimal", "fractions", "itertools", "math", "pytest", "string"}
# What lists and parses files, with the same result for the same files.
_FILE_MODULES = {"csv", "fnmatch", "glob", "json", "os", "pathlib", "re", "tomllib", "yaml"}
_FILE_PARTS_OF_OS = {"listdir", "path", "scandir", "sep", "walk"}
_FILE_BUILTINS = {"__file__", "open"}
_READING_CALLS = {
    *("glob", "iglob", "iterdir", "listdir", "rglob", "scandir", "walk"),
    *("open", "read_bytes", "read_text"),
}
# What tells of the runner, or gives a file a position, which depends on the other files.
_CALLS_BEYOND_A_FILE = {
    *("cwd", "expanduser", "expandvars", "getatime", "getctime", "getmtime", "home", "stat"),
    *("count", "enumerate", "index", "len", "zip"),
}
_IMPORTS = (ast.Import, ast.ImportFrom)
_DEFINITIONS = (ast.FunctionDef, ast.Lambda, ast.ClassDef)


def is_plain_code(reached: ReachedCode) -> bool:
    """Whether the code is all there, imports only plain modules, and defines nothing callable."""
    if reached.undefined:
        return False
    for node in reached.nodes:
        if isinstance(node, _DEFINITIONS):
            return False  # its address in memory may end up in an id
        if isinstance(node, _IMPORTS) and imported_words(node)[0] not in _PLAIN_MODULES:
            return False
    return True


def reads_files(calls: list[ast.Call]) -> bool:
    """Whether any of the calls lists or reads files."""
    return any(called_name(call) in _READING_CALLS for call in calls)


def needs_only_files(reached: ReachedCode, calls: list[ast.Call]) -> bool:
    """Whether what the code makes of a file depends on nothing but that file."""
    if any(called_name(call) in _CALLS_BEYOND_A_FILE for call in calls):
        return False
    variables = set()  # those of helper functions
    for node in reached.nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            variables.add(node.id)
    unknown_names = reached.undefined - variables - _FILE_BUILTINS
    return not unknown_names and all(map(_is_within_file_modules, reached.nodes))


def _is_within_file_modules(node: ast.AST) -> bool:
    match node:
        case ast.ImportFrom(module="os", names=aliases):
            return all(alias.name in _FILE_PARTS_OF_OS for alias in aliases)
        case ast.Import(names=[ast.alias(name="os", asname=str())]):
            return False  # its uses would not be recognised below
        case ast.Import() | ast.ImportFrom():
            return imported_words(node)[0] in _PLAIN_MODULES | _FILE_MODULES
        case ast.Attribute(value=ast.Name(id="os"), attr=name):
            return name in _FILE_PARTS_OF_OS
    return True
