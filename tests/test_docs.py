"""The manual shows only what works."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.support import FIXTURES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("text", [text for page in PAGES for text in blocks(page, "yaml")])
def test_every_scene_shown_is_valid(run, write, text):
    write(">a stand-in\nGATTACA\n", "genome.fasta")
    assert run("check", "-q", write(text)) == (0, b"", "")


COMMANDS = {
    page.name: lines
    for page in PAGES
    if (
        lines := re.findall(
            r"^ifsrender (?!preview|edit).*",  # those serve until they are stopped
            "".join(blocks(page, "sh")).replace("\\\n", ""),
            re.MULTILINE,
        )
    )
}
MAPS = "{\n.5 0 0 .5 0 0 .5\n.5 .2 0 .5 1 1 .5\n}\n"
STAND_INS = {
    "fern.csv": ".5,0,0,.5,0,0\n.5,.2,0,.5,1,1\n",
    "old.ifs": f"fern {MAPS}other {MAPS}",
    "sheep.flame": '<flame size="9 9" scale="4"><xform weight="1" coefs="1 0 0 1 0 0" blur="1"/>'
    '<color index="0" rgb="255 255 255"/></flame>',
    "tiles.aifs": "@\n$n=Twin Dragon\n$dim=2\ng=[1,-1,1,1]\nA=g^-1*(1|[1,0])*A\n",
}


@pytest.mark.parametrize("page", COMMANDS)
def test_every_command_shown_runs(run, write, page):
    """On small stand-ins for the files that it names."""
    for name in ("fern.yaml", "chair.toml", "zoom.yaml"):
        write((ROOT / "scenes" / name).read_bytes(), f"scenes/{name}")
    for name, text in STAND_INS.items():
        write(text, name)
    write(STAND_INS["sheep.flame"], "flames/one.flame")
    write(".5,0,0,.5,0,0\n.5,.2,0,.5,1,1\n", "systems/one.csv")
    rows, columns = np.indices((32, 32))
    Image.fromarray(np.pad(rows & columns == 0, 4)).save("picture.png")
    Path("slices").mkdir()
    for number in range(2):
        Image.new("RGB", (4, 4)).save(f"slices/{number}.png")
    for line in COMMANDS[page]:
        command, _, redirected = line.partition(" > ")
        words = [
            ROOT / word
            if word.startswith(("docs/", "scenes/warp"))
            else word.replace("*.flam?", "one.flame").replace("systems/*", "systems/one")
            for word in shlex.split(command, comments=True)[1:]
        ]
        if words[0] == "warp":
            words += ["--size", 8]
        elif words[0] == "fit":
            words += ["--effort", 0.01]
        elif words[0] not in ("examples", "info", "convert", "tonemap"):
            words += ["--size", 16, "--samples", 1e4]
        status, out, err = run(*words)
        assert status == (2 if "lists them" in line else 0), f"{line}\n{err}"
        if redirected:
            write(out, redirected.split()[0])


def test_nothing_advises_installing_ifsrender_by_name():
    """It is not on PyPI, so the name would fetch another's package or none."""
    by_name = re.compile(r"""install ['"`]?ifsrender|(?<!/)ifsrender\[""")
    files = [*PAGES, *(ROOT / "src").rglob("*.py")]
    assert [path.name for path in files if by_name.search(path.read_text("utf-8"))] == []


def test_the_stage_shown_is_the_one_that_is_tested():
    source = (FIXTURES / "posterize" / "posterize.py").read_text()
    assert source in blocks(ROOT / "docs" / "tone-mapping.md", "python")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', page.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
