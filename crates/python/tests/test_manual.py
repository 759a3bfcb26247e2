"""The examples of the manual run, as one program."""

import re
from pathlib import Path


def test_examples(tmp_path, monkeypatch):
    manual = Path(__file__).parents[3] / "docs" / "python.md"
    examples = re.findall(r"(?ms)^```python\n(.*?)^```$", manual.read_text(encoding="utf-8"))
    assert len(examples) >= 4
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})
