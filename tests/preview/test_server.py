"""Every request here goes to the preview that this file starts."""

import json
import signal

import pytest

from ifsrender.preview.fit_request import FitRequest
from tests.conftest import GASKET_YAML
from tests.preview.live import pixels_of, previewing


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    scene = tmp_path_factory.mktemp("preview") / "scene.yaml"
    scene.write_text(GASKET_YAML)
    with previewing(scene) as started:
        started.scene = scene
        yield started


def test_the_first_line_is_an_address_of_this_machine_with_a_long_token(live):
    assert live.url.hostname == "127.0.0.1" and len(live.url.path) > 32
    status, page = live.request("GET", "")
    assert status == 200 and b"Copy view" in page


@pytest.mark.parametrize(
    ("method", "name"),
    [("GET", ""), ("GET", "news?since=0")]
    + [("POST", name) for name in ("change", "save", "scene", "write", "fit", "stop-fit")],
)
def test_the_token_the_host_and_the_origin_must_be_right(live, method, name):
    for start in ("/", live.url.path[:-2] + "/", live.url.path.swapcase()):
        assert live.request(method, name, start=start)[0] == 403
    for host in ("example.invalid", f"example.invalid:{live.url.port}", "127.0.0.1"):
        assert live.request(method, name, headers={"Host": host})[0] == 403
    for origin in (
        "null",
        "http://example.invalid",
        "http://127.0.0.1",
        f"https://{live.url.netloc}",
    ):
        assert live.request(method, name, headers={"Origin": origin})[0] == 403


def test_no_file_is_served_by_its_path(live):
    for name in (
        "scene.yaml",
        str(live.scene),
        "../server.py",
        "%2e%2e/server.py",
        "index.html",
        "news?since=x",
    ):
        assert live.request("GET", name)[0] == 404


@pytest.mark.parametrize(
    "body",
    [
        "{",
        '{"file": "a.yaml"}',
        '{"entry": "a.yaml"}',
        '{"move": {"scale": 0}}',
        '{"move": {"scale": NaN}}',
        json.dumps({"params": {"r": "1" * 2000}}),
        '{"writes": true}',
        '{"edit": {"do": "look", "key": "palette", "text": "own.map"}}',
        '{"edit": {"do": "set", "map": 0, "key": "picture", "text": "a.png"}}',
    ],
    ids=range(9),
)
def test_a_change_of_another_form_is_refused(live, body):
    assert live.request("POST", "change", body)[0] == 400


@pytest.mark.parametrize("name", ["change", "scene", "write", "fit", "stop-fit"])
def test_a_large_request_is_refused_unread(live, name):
    assert live.request("POST", name, headers={"Content-Length": str(10**9)})[0] == 413


@pytest.mark.parametrize(
    "fault",
    [
        {"file": "a.png"},
        {"pixels": "a.png"},
        {"size": [2, 1]},
        {"size": [801, 1], "pixels": "AAAA" * 1068},
        {"corners": [[0, 0], [1, 1], [3, 3], [2, 2]]},
    ],
    ids=range(5),
)
def test_a_fit_takes_only_a_small_picture_of_bare_pixels(live, fault):
    sound = {"size": [1, 1], "pixels": "AAAAAA==", "corners": [[0, 1], [1, 1], [1, 0], [0, 0]]}
    FitRequest.model_validate_json(json.dumps(sound))
    assert live.request("POST", "fit", json.dumps(sound | fault))[0] == 400


def test_the_preview_gives_its_edited_text_and_never_writes_it(live):
    live.ask(edit={"do": "delete", "map": 2})
    assert live.request("POST", "scene")[1].count(b"center") == 2
    assert live.request("POST", "write")[0] == 409 and live.scene.read_text() == GASKET_YAML
    assert live.request("POST", "write", '{"file": "a.yaml"}')[0] == 400
    assert live.request("GET", "write")[0] == 404
    live.ask(edit={"do": "undo"})
    assert live.request("POST", "scene")[1].decode() == GASKET_YAML


def test_a_busy_port_gets_a_message(live, run):
    status, out, err = run("preview", "gasket.yaml", "--no-browser", "--port", live.url.port)
    assert (status, out) == (1, b"") and f"port {live.url.port} is in use; choose another" in err


def test_a_file_that_is_not_there_is_refused(run):
    assert run("preview", "missing.yaml", "--no-browser").status == 2


def test_a_file_that_the_scene_refers_to_is_watched_even_before_it_is_there(live):
    live.scene.write_text(GASKET_YAML + "color: {palette: own.map}")
    live.until(lambda state: "own.map" in (state.get("error") or ""))
    for channel, line in enumerate(["255 0 0\n", "0 255 0\n"]):
        live.scene.with_name("own.map").write_text(line * 256)
        live.until(
            lambda state, lit=channel: (
                not state["error"]
                and pixels_of(state["picture"]["image"]).sum(axis=(0, 1)).nonzero()[0].tolist()
                == [lit]
            )
        )


def test_ctrl_c_stops_it_cleanly_in_the_middle_of_an_endless_picture(live):
    live.scene.write_text(GASKET_YAML.replace("5e4", "1e15"))
    live.until(lambda state: state.get("picture", {}).get("samples", 0) > 10**6)
    live.process.send_signal(signal.SIGINT)
    assert live.process.wait(30) == 0
    assert len(live.process.stderr.read().splitlines()) == 1
