"""Scenes as people save and type them."""

import pytest

import ifsrender
from tests.support import refusal

YAML = "title: café\nsystem:\n  maps:\n    - {scale: -1/2, center: [-1, 0]}\n"
TOML = 'title = "café"\n[[system.maps]]\nscale = "-1/2"\ncenter = [-1, 0]\n'
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize(
    ("text", "name"), [(YAML, "Mon été/A b.YML"), (TOML, "ü.TOML"), (TOML, "bare")]
)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_any_encoding_line_end_and_name(text, name, encoding, write):
    content = text.replace("\n", "\r\n").encode(encoding)
    assert ifsrender.load(write(content, name)) == ifsrender.load(write(YAML))


@pytest.mark.parametrize(
    "text", [YAML.replace(" -1", " −1").replace("[-", "[−"), TOML.replace("-1", "−1")]
)
def test_a_pasted_minus(text, write):
    assert ifsrender.load(write(text, "pasted")) == ifsrender.load(write(YAML))


@pytest.mark.parametrize("name", ["on", "1", "010", "no", "16:9", "1.0", "null"])
def test_a_set_may_have_any_name(name, write):
    piece = f"{{of: {name}, scale: 1e-1}}"
    text = f"system:\n  type: digraph\n  sets:\n    {name}: [{piece}]\n  show: [{name}]"
    if name == "null":
        assert "of: has no value" in refusal(ifsrender.load, write(text))
    else:
        assert list(ifsrender.load(write(text)).system.sets) == [name]


def test_a_decimal_comma_in_a_list_is_pointed_out(write):
    text = "system:\n  maps:\n    - {affine: [0,5, 0, 0, 0.5, 0, 0]}"
    assert "0,5 is read as two numbers" in refusal(ifsrender.load, write(text))
    assert ifsrender.load(write(YAML + "view: {bounds: [0,0, 1,1]}")).view.bounds == (0, 0, 1, 1)


def test_text_from_a_web_page_or_from_two_editors(write):
    content = (YAML + "description: é").replace(": ", ":\N{NO-BREAK SPACE}").encode() + b"\xe8"
    assert ifsrender.load(write(content)).description == "éè"
    assert "remove the ``` lines" in refusal(ifsrender.load, write(f"```yaml\n{YAML}```"))


def test_another_script_in_a_code_page_is_not_misread_silently(write):
    with pytest.warns(ifsrender.RenderWarning, match="save it as UTF-8"):
        scene = ifsrender.load(write(YAML.replace("café", "Папоротник").encode("cp1251")))
    assert scene.system == ifsrender.load(write(YAML)).system
