"""Worker processes give what this process would."""

import os
import pickle
import shutil
from contextlib import closing

import pytest

from ifsrender.errors import RenderError, RenderWarning
from ifsrender.jobs import crew as crew_module
from ifsrender.jobs import stock
from ifsrender.jobs.crew import Crew
from tests.conftest import GASKET_YAML
from tests.jobs.tasks import square
from tests.jobs.test_animation import GROWING
from tests.jobs.test_gallery import contents


def spawn_at_once(monkeypatch):
    monkeypatch.setattr(crew_module, "_WORTH_STARTING", {"spawn": 0})
    monkeypatch.setattr(crew_module, "_start_method", lambda: "spawn")


@pytest.fixture
def crew(monkeypatch):
    spawn_at_once(monkeypatch)
    with closing(Crew(2)) as two:
        yield two


def test_results_and_warnings_keep_their_order(crew):
    with pytest.warns(RenderWarning) as told:
        squares, processes = zip(*crew.map(square, range(200), 200), strict=True)
    assert squares == tuple(n**2 for n in range(200)) and os.getpid() not in processes
    assert [str(each.message) for each in told] == list(map(str, range(0, 200, 3)))


def test_a_death_costs_one_task_and_an_error_comes_in_its_turn(crew):
    tasks = [1, "die", "die", 2, "fail", 4]
    results = crew.map(square, tasks, 6, lost=lambda _, error: [str(error)])
    first, died, again, second = (next(results)[0] for _ in range(4))
    assert (first, second) == (1, 4) and "died (signal 9)" in died == again
    with pytest.raises(RenderError, match="failed"):
        next(results)
    assert [each for each, _ in crew.map(square, [5, 7], 2)] == [25, 49]


def test_what_cannot_be_pickled_is_done_here(crew):
    results = crew.map(square, [1, lambda: 2, "local", 4], 4)
    assert [process == os.getpid() for _, process in results] == [False, True, True, False]


def test_little_work_starts_no_workers(monkeypatch):
    monkeypatch.setattr(crew_module, "_WORTH_STARTING", {"fork": 60, "spawn": 60})
    with closing(Crew(2)) as crew:
        assert {process for _, process in crew.map(square, [1, 2, 4, 5], 4)} == {os.getpid()}


def test_only_small_renders_go_side_by_side():
    crew = Crew(2)
    assert stock.Outline(0, 512**2, 1e5, "").is_small(crew)
    assert not stock.Outline(0, 4096**2, 1e5, "").is_small(crew)
    assert not stock.Outline(0, 512**2, 1e10, "").is_small(crew)


def test_stills_and_frames_come_back_from_workers_as_they_would_be_here(run, write, monkeypatch):
    spawn_at_once(monkeypatch)
    monkeypatch.setattr(stock, "_HELD_BYTES", 0)

    # Tasks make the same journey, but are done in this process, which has its kernels loaded.
    def answers(_, work, tickets, count):
        for ticket in tickets:
            answer = crew_module._answer(
                pickle.loads(work), pickle.loads(pickle.dumps(ticket.task)), 1
            )
            yield ticket.task, pickle.loads(pickle.dumps(answer))

    monkeypatch.setattr(Crew, "_answers", answers)
    deep = write(GASKET_YAML + "view: {center: [1/3, 0], width: 1e-30}", "deep.yaml")
    words = ["gasket.yaml", deep, "missing.yaml", write(GROWING), "--skip-unchanged", "--threads"]
    results = []
    for threads in (1, 2):
        outcome = run(*words, threads, "-o", "out/{name}{frame}.png", "-o", "out/{name}.gif")
        results.append((outcome, contents("out")))
        shutil.rmtree("out")
    assert results[0] == results[1] and len(results[0][1]) == 10
