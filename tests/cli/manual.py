"""Reads the code blocks of the manual's pages."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def blocks(page):
    """The language, the file name if it has one, and the text of each block."""
    return BLOCK.findall(page.read_text())


def commands(language, text):
    """The words of each command in a block, and the lines of output that the block shows for it."""
    if language == "sh":
        return [(shlex.split(line, comments=True), []) for line in text.splitlines()]
    if language == "console":
        parts = [part.splitlines() for part in re.split(r"(?m)^\$ ", text)[1:]]
        return [(shlex.split(lines[0]), lines[1:]) for lines in parts]
    return []


def anchors(page):
    """GitHub's names for the page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
