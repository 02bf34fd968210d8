import re
import sys

import pytest

from ifsrender.scene.colors import OWN_PALETTES, palette_table
from tests.conftest import GASKET_YAML


@pytest.fixture
def on_terminal(run, monkeypatch):
    def shown(*arguments, **environment):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        plain = {"COLUMNS": "80", "TERM": "xterm", "NO_COLOR": "", "COLORTERM": ""}
        for name, value in (plain | environment).items():
            monkeypatch.setenv(name, value)
        status, out, err = run("palettes", *arguments)
        assert (status, err) == (0, "")
        return out.decode()

    return shown


def test_a_pipe_gets_names_that_are_all_palettes(run):
    status, out, err = run("palettes")
    names = out.decode().splitlines()
    assert (status, err, names[:4]) == (0, "", list(OWN_PALETTES))
    assert {"viridis", "gray", "Blues_5", "cmap:pink", "cmasher:copper"} <= set(names)
    assert len(names) == len(set(names))
    assert "colorbrewer:Blues" not in names
    tables = {name: palette_table(name) for name in names}
    of_one_color = {name for name, table in tables.items() if (table == table[0]).all()}
    assert of_one_color <= {"rainbow_discrete_1"}


def test_a_terminal_gets_kinds_in_columns_that_fit(on_terminal):
    shown = on_terminal()
    lines = re.sub(r"\x1b\[.*?m", "", shown).splitlines()
    assert {"ifsrender's own:", "sequential:", "diverging:", "cyclic:"} <= set(lines)
    assert max(map(len, lines)) <= 80
    assert ("\x1b[48;5;" in shown, "Blues_3" in shown) == (True, False)


def test_a_swatch_runs_from_end_to_end(on_terminal):
    colors = re.findall(r"48;2;([\d;]+)m", on_terminal("aurora", COLORTERM="truecolor"))
    assert (colors[0], colors[-1]) == ("18;201;189", "255;184;31")


@pytest.mark.parametrize("environment", [{"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_a_terminal_without_colour(on_terminal, environment):
    shown = on_terminal("BLUES", **environment)
    assert ("\x1b" in shown, "Blues_3" in shown, "viridis" in shown) == (False, True, False)


def test_a_word_that_no_name_has(run):
    status, _, err = run("palettes", "virdis")
    assert (status, "did you mean 'viridis'?" in err) == (2, True)


@pytest.mark.parametrize("name", ["virdis", "qqqq"])
def test_an_unknown_palette_names_the_command(run, name):
    assert "ifsrender palettes" in run("check", "gasket.yaml", f"--set=color.palette={name}").err


def test_a_scene_called_palettes_still_renders(run, write):
    assert run(write(GASKET_YAML, "palettes"), "-o", "a.png") == (0, b"", "")
    assert run("palettes").out.startswith(b"aurora\n")
