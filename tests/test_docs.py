"""The manual's examples print what it says, and its links lead somewhere."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

import makespan
import makespan.theory
from makespan.cli.main import main
from manual import PAGES, ROOT, TEXT, blocks, commands, saved_files

WITH_EXAMPLES = [page for page in PAGES if ">>>" in TEXT[page] or commands(page)]
MATCHING = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run(command):
    """What a command prints, as a reader with a terminal of 80 columns would see it."""
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    environment = os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"}
    shell = ["bash", "-o", "pipefail", "-c", f"exec 2>&1; {command}"]
    done = subprocess.run(shell, env=environment, stdout=subprocess.PIPE, encoding="utf-8")
    assert done.returncode == 0, (command, done.stdout)
    return done.stdout


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_examples_print_what_the_page_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    for name, text in saved_files(page).items():
        Path(name).write_text(text)
    for command, shown in commands(page) if os.name == "posix" else ():
        printed = run(command)
        assert doctest.OutputChecker().check_output(shown, printed, MATCHING), (command, printed)
    text = "\n".join(blocks(page, "python"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_recipes_that_cannot_run_here_use_options_that_exist():
    context, checked = click.Context(main), 0
    for page in PAGES:
        recipes = "".join(blocks(page, "sh", "bash", "yaml"))
        for name, words in re.findall(r"(?<![\w-])makespan ([a-z-]+) ([^|#\n]*)", recipes):
            words, _, _ = words.partition(" -- ")  # what follows is the user's own command
            known = {flag for one in main.get_command(context, name).params for flag in one.opts}
            assert set(re.findall(r"(?<!\S)--?[a-z][\w-]*", words)) <= known, (page.name, words)
            checked += 1
    assert checked


def test_links_lead_to_files_and_headings():
    for page, text in TEXT.items():
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", TEXT[target].lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
                assert anchor in slugs, (page.name, path, anchor)


def test_pages_that_the_source_names_exist():
    source = "".join(file.read_text("utf-8") for file in ROOT.glob("src/**/*.py"))
    named = re.findall(r"docs/[\w/-]+\.md", source)
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    paths = {page.relative_to(ROOT).as_posix() for page in PAGES}
    unlisted = {path for path in paths if f"({path})" not in TEXT[ROOT / "README.md"]}
    assert unlisted == {"README.md", "docs/index.md", "docs/contributing.md"}


def test_the_api_page_has_every_public_name():
    page = TEXT[ROOT / "docs/reference/api.md"]
    listed = re.findall(r"\.\. auto\w+:: (?:makespan\.)?(\w+)", page)
    assert sorted(listed) == sorted(makespan.__all__ + makespan.theory.__all__)
