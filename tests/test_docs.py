"""The Python and the plant files in the docs run as they stand."""

import json
import re
from pathlib import Path

import pytest

import sgraph

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/api.md", "docs/methods.md", "docs/redesign-and-lines.md"]
)
def test_python_blocks_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert names["result"].status == "optimal"


def test_the_format_page_shows_a_valid_plant():
    (text,) = blocks("docs/plant-format.md", "json")
    assert sgraph.solve(sgraph.Problem.from_dict(json.loads(text))).makespan == 7.5
