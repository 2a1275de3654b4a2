import json
from types import SimpleNamespace

import pytest

from sgraph._cli import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder. A dict among the words is saved as a file."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        arguments = []
        for number, word in enumerate(words):
            if isinstance(word, dict):
                (tmp_path / f"file{number}.json").write_text(json.dumps(word))
                word = f"file{number}.json"
            arguments.append(str(word))
        try:
            code = main(arguments)
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
