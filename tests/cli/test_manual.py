"""The manual's commands run, and print what the pages show."""

import re
import shutil
import subprocess
import sys

import pytest
from manual import PAGES, ROOT, anchors, blocks, commands

NUMBER = re.compile(r"[-+]?\d[\d,]*(?:\.\d+)?")
# These need a server or a regulator's file. Their own tests bring both.
NEEDS_MORE = [["rikaku", "terrain", "fetch"], ["rikaku", "import"], ["rikaku", "run", "links.toml"]]


@pytest.fixture(scope="module")
def island(rikaku, tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual") / "island"
    rikaku("demo", "-o", folder, "--backend", "cpu")
    return folder


def is_tried(words):
    return words[0] in ("rikaku", "gdal_translate") and not any(words[: len(start)] == start for start in NEEDS_MORE)


def has_examples(page):
    return any(
        language == "python" or any(is_tried(words) for words, _ in commands(language, text))
        for language, _, text in blocks(page)
    )


def reads_alike(shown, printed):
    """Another processor rounds differently, so a figure may differ a little."""
    if NUMBER.sub("0", shown).split() != NUMBER.sub("0", printed).split():
        return False
    old, new = ([float(text.replace(",", "")) for text in NUMBER.findall(line)] for line in (shown, printed))
    return new == pytest.approx(old, rel=0.1, abs=2)


@pytest.mark.parametrize("page", filter(has_examples, PAGES), ids=lambda page: page.name)
def test_the_commands_of_a_page_run_and_print_what_it_shows(program, island, tmp_path, page):
    shutil.copytree(island, tmp_path / "island")
    shutil.copytree(ROOT / "scenarios" / "examples", tmp_path / "scenarios" / "examples")
    for _, name, text in blocks(page):
        if name:
            (tmp_path / name).write_text(text)
    for language, _, text in blocks(page):
        if language == "python":
            subprocess.run([sys.executable, "-c", text], cwd=tmp_path, check=True)
        for words, shown in filter(lambda command: is_tried(command[0]), commands(language, text)):
            arguments = [program if words[0] == "rikaku" else words[0], *words[1:]]
            done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False)
            verdicts = (0, 1) if words[1] in ("check", "validate") else (0,)
            assert done.returncode in ((2,) if page.name == "errors.md" else verdicts), (words, done.stderr)
            printed = (done.stderr + done.stdout).splitlines()
            for line in shown:
                assert line in ("", "...") or any(reads_alike(line, other) for other in printed), (words, line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    text = page.read_text()
    for target in re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'src="([^"]+)"', text):
        name, _, anchor = target.partition("#")
        other = page.parent / name if name else page
        assert other.exists() and (not anchor or anchor in anchors(other)), target


def test_the_page_of_errors_quotes_messages_that_exist():
    folders = ("gis", "host", "kernels", "results", "scenarios", "terrain")
    source = "".join(file.read_text() for folder in folders for file in (ROOT / folder).rglob("*.[ch]pp"))
    source = re.sub(r'"\s+"', "", source) + (ROOT / "findings" / "words.toml").read_text()
    quoted = re.findall(r"(?m)^\| `([^`]+)` \|", (ROOT / "docs" / "errors.md").read_text())
    assert len(quoted) > 20 and [words for words in quoted if words not in source] == []
