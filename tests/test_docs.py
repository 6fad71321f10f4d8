"""The manual's links lead somewhere, and its commands and code run."""

import re
import shlex
from pathlib import Path

import pytest

import pfscm_engine
from pfscm_engine.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```|^    python launch.py (pfscm [^\n]*)", re.MULTILINE | re.DOTALL)


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in PAGES if EXAMPLE.search(text_of(name))])
def test_a_pages_examples_run_in_order(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, block, command in EXAMPLE.findall(text_of(name)):
        if language == "python":
            exec(block, {})
            continue
        for line in (block or command).splitlines():
            program, *arguments = shlex.split(line)
            assert (program, main(arguments)) == ("pfscm", 0), line
    assert list(tmp_path.glob("*.xlsx"))


@pytest.mark.parametrize("name", PAGES)
def test_links_pictures_and_scripts_exist(name):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(name)):
        target = PAGES[name].parent / (file or name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings]
    for path in re.findall(r"[\w/]+/\w+\.py\b", text_of(name)):
        assert any((ROOT / package / path).exists() for package in ("", "pfscm_engine", "pfscm_desktop")), path


def test_every_page_command_and_public_name_is_listed():
    assert [name for name in PAGES if f"({name})" not in text_of("index.md")] == ["README.md", "index.md"]
    assert [name for name in COMMANDS if f"## pfscm {name}" not in text_of("command-line.md")] == []
    assert [name for name in pfscm_engine.__all__ if f"`{name}" not in text_of("python.md")] == []
