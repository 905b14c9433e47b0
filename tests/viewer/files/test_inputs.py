"""Files that are easy to misread, each with what `solve` must answer: see inputs/expected.json."""

import json
from pathlib import Path

import pytest

from viewer.cli import main

INPUTS = Path(__file__).with_name("inputs")
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("due", EXPECTED, ids=[f"{d['file']} {d['options']}" for d in EXPECTED])
def test_each_input_gives_what_is_due(capsys, due):
    file = str(INPUTS / due["file"])
    status = main(["solve", file, "--algorithm", "exact", "--json", *due["options"].split()])
    out, err = capsys.readouterr()
    if "error" in due:
        assert status == 2 and due["error"] in err
        return
    assert status == 0, err
    answer = json.loads(out)
    figures = due.keys() & {"disks", "edges", "size"}
    assert {key: answer[key] for key in figures} == {key: due[key] for key in figures}
    wanted = [True] if "warning" in due else []
    assert [due.get("warning", "") in text for text in answer["warnings"]] == wanted
