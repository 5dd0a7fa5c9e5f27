"""The manual's examples run, on the demo's files."""

import re
import shlex
import shutil

import pytest
from support import ROOT

PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if "```python" in page.read_text()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page, demo, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo.path.parent, tmp_path / "here"))
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(code, {})
        for line in re.findall(r"^epigauge (.*)", code, re.MULTILINE):
            done = cli(*shlex.split(line, comments=True))
            assert done.code == 0, f"{line}: {done.err}"
