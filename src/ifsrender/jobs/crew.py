"""Worker processes that do small tasks side by side, as if this process had done them in turn.

A small render is mostly Python, which threads cannot share out. So the scenes of a batch or a
gallery, and the frames of an animation, each go whole to a process.
"""

import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from ifsrender.buffers import keep_freed_memory
from ifsrender.errors import RenderError, RenderWarning
from ifsrender.stopping import Stopped, check_stop, stopped_by
from ifsrender.threads import core_count

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

# The seconds of work that repay starting workers. A spawned one imports and loads everything anew.
_WORTH_STARTING = {"fork": 0.15, "spawn": 4.0}
_TASKS_AHEAD = 32  # for each worker: how far the others may get ahead of a slow task
_GRACE = 3.0  # seconds for a worker to finish the file in hand, once it is not wanted
_BYTES_A_WORKER = 2**28  # of memory, before any film
_MOST_ON_WINDOWS = 60  # workers: it waits for no more pipes at once


class _Answer(NamedTuple):
    """What came of a task in a worker."""

    result: Any = None
    error: Exception | None = None
    warnings: tuple[tuple[str, type[Warning], str, int], ...] = ()  # as `warn_explicit` takes them
    is_lost: bool = False  # the worker died, and `error` says so
    is_declined: bool = False  # the task or its result cannot pass between processes


@dataclass
class _Ticket:
    """A task that has been taken up, and whose result is yet to be given out."""

    task: Any
    home: Hashable
    is_sent: bool = False
    answer: _Answer | None = None


@dataclass(eq=False)
class _Worker:
    process: Any
    pipe: Any
    is_ready: bool = False
    work: bytes = b""  # the pickled function that it was last sent
    ticket: _Ticket | None = None  # in hand


class Crew:
    """Up to `threads` worker processes, which start only once there is work enough to repay them.

    Until then tasks are done in this process, so forked workers find the kernels loaded. Workers
    end with `close`, or by themselves if this process is killed.
    """

    def __init__(self, threads: int | None) -> None:
        self.threads = threads or core_count()
        self._workers: list[_Worker] = []
        self._lifeline: tuple[Any, ...] = ()  # a pipe that tells the workers to stop, by closing
        self._homes: dict[Hashable, _Worker] = {}
        self._spent = 0.0  # seconds, on tasks that were done here

    @cached_property
    def size(self) -> int:
        """How many workers there may be."""
        most = _MOST_ON_WINDOWS if sys.platform == "win32" else self.threads
        return int(max(1, min(self.threads, most, self._memory / _BYTES_A_WORKER)))

    @cached_property
    def _memory(self) -> float:
        from ifsrender.picture.checks import available_memory

        return available_memory()

    def has_room_for(self, memory: int) -> bool:
        """Whether every worker can hold so many bytes more at once."""
        return 2 * self.size * memory < self._memory

    def map(
        self,
        work: Callable[[_Task, int], _Result],
        tasks: Iterable[_Task],
        count: int,
        *,
        lost: Callable[[_Task, RenderError], _Result] | None = None,
        home: Callable[[_Task], Hashable] | None = None,
    ) -> Iterator[_Result]:
        """Yield `work(task, threads)` for each task. Warnings and errors also come in order.

        `count` is about how many tasks there are. `work` is pickled once, and each worker keeps its
        copy; a task that cannot be pickled is done here. If a worker dies, `lost` makes its task's
        result from the error, which is otherwise raised. Tasks of one `home` go to one worker where
        that is free, also in later calls. Beginning another `map` abandons this one.
        """
        if any(worker.ticket for worker in self._workers):
            self.close()
        remaining = iter(tasks)
        done, spent = 0, 0.0
        while True:
            left = count - done if done <= count else done
            ahead = left * spent / max(done - 1, 1)
            if left > 1 and self._is_worth_sharing(ahead) and (pickled := _pickled(work)):
                break
            for task in islice(remaining, 1):
                started = time.perf_counter()
                result = work(task, self.threads)
                seconds = time.perf_counter() - started if done else 0  # the first loads kernels
                done, spent, self._spent = done + 1, spent + seconds, self._spent + seconds
                yield result
                break
            else:
                return
        tickets = (_Ticket(task, home(task) if home else None) for task in remaining)
        for task, answer in self._answers(pickled, tickets, left):
            for warning in answer.warnings:
                warnings.warn_explicit(*warning)
            if answer.is_declined:
                yield work(task, self.threads)
            elif answer.is_lost and lost:
                yield lost(task, RenderError(answer.error))
            elif answer.error:
                raise answer.error
            else:
                yield answer.result

    def close(self) -> None:
        """Stop the workers, and wait for them. A file that one is writing is finished first."""
        workers, self._workers = self._workers, []
        for pipe in [*self._lifeline, *(worker.pipe for worker in workers)]:
            pipe.close()
        self._lifeline, self._homes = (), {}
        for worker in workers:
            _reap(worker.process)

    def _is_worth_sharing(self, seconds_ahead: float) -> bool:
        is_repaid = self._spent + seconds_ahead >= _WORTH_STARTING[_start_method()]
        return self.threads > 1 and is_repaid and self.size > 1

    def _answers(
        self, work: bytes, tickets: Iterator[_Ticket], count: int
    ) -> Iterator[tuple[Any, _Answer]]:
        """Each task with its answer, in order. Fewer tasks than threads share out the threads."""
        wanted = min(self.size, count)
        threads = self.threads // wanted
        waiting: deque[_Ticket] = deque()
        while True:
            waiting.extend(islice(tickets, _TASKS_AHEAD * wanted - len(waiting)))
            if not waiting:
                return
            while self.size > 1 and len(self._workers) < min(self.size, wanted):
                self._start_worker()
            if not self._workers:
                waiting[0].answer = waiting[0].answer or _Answer(is_declined=True)
            self._deal(work, waiting, threads)
            if answer := waiting[0].answer:
                yield waiting.popleft().task, answer
            else:
                self._listen()

    def _deal(self, work: bytes, waiting: Iterable[_Ticket], threads: int) -> None:
        """Give each idle worker a task."""
        for worker in self._workers:
            while worker.is_ready and not worker.ticket:
                if not (ticket := self._next_for(worker, waiting)):
                    return
                news = None if worker.work is work else work
                if not (message := _pickled((news, ticket.task, threads))):
                    ticket.answer, ticket.is_sent = _Answer(is_declined=True), True
                    continue
                try:
                    worker.pipe.send_bytes(message)
                except OSError:  # it has died, which `_listen` will find
                    break
                worker.work, worker.ticket, ticket.is_sent = work, ticket, True
                if ticket.home is not None:
                    self._homes[ticket.home] = worker

    def _next_for(self, worker: _Worker, waiting: Iterable[_Ticket]) -> _Ticket | None:
        """The first task that is at home with no other worker, or else the first of all."""
        first = None
        for ticket in waiting:
            if ticket.answer and ticket.answer.error and not ticket.answer.is_lost:
                break  # it will be raised, so what follows is not wanted
            if not ticket.is_sent:
                if self._homes.get(ticket.home, worker) is worker:
                    return ticket
                first = first or ticket
        return first

    def _listen(self) -> None:
        """Wait until a worker is ready, has an answer, or has died."""
        from multiprocessing.connection import wait

        heard = wait([worker.pipe for worker in self._workers])
        for worker in [each for each in self._workers if each.pipe in heard]:
            try:
                message = worker.pipe.recv_bytes()
            except (EOFError, OSError):
                self._bury(worker)
                continue
            if worker.ticket:
                try:
                    worker.ticket.answer = pickle.loads(message)
                except Exception:  # a plug-in's own class may raise anything
                    worker.ticket.answer = _Answer(is_declined=True)
            worker.is_ready, worker.ticket = True, None

    def _bury(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        worker.pipe.close()
        status = _reap(worker.process)
        if not worker.is_ready:  # another would fare no better
            self.size -= 1
        if worker.ticket:
            how = f"signal {-status}" if status < 0 else f"exit status {status}"
            message = f"its worker process died ({how}); if memory ran out, lower --threads"
            worker.ticket.answer = _Answer(error=RenderError(message), is_lost=True)

    def _start_worker(self) -> None:
        """Add a worker. If the system allows no more, do with those that there are."""
        import multiprocessing

        method = _start_method()
        context: Any = multiprocessing.get_context(method)
        try:
            self._lifeline = self._lifeline or context.Pipe(duplex=False)
            ours, theirs = context.Pipe()
            our_ends = [ours, self._lifeline[1], *(each.pipe for each in self._workers)]
            arguments = theirs, self._lifeline[0], our_ends if method == "fork" else []
            process = context.Process(target=_serve, args=arguments, daemon=True)
            with theirs, _signals_held(method):
                process.start()
                self._workers.append(_Worker(process, ours))
        except OSError:
            self.size = len(self._workers)


def _start_method() -> str:
    """Forking is safe only on Linux, and while no other thread can hold a lock."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


@contextmanager
def _signals_held(method: str) -> Iterator[None]:
    """Put off Ctrl-C, here and in a worker that starts within, until that is ready to ignore it."""
    if sys.platform == "win32":
        yield
        return
    if method == "spawn":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # whose start lets signals through again
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _reap(process: Any) -> int:
    """Wait for a worker to end, or else kill it. Returns its exit status."""
    process.join(2 * _GRACE)
    process.kill()
    process.join()
    return process.exitcode


def _pickled(value: object) -> bytes | None:
    try:
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except Exception:  # a plug-in's own class may raise anything
        return None


# What runs in a worker.


def _serve(pipe: Any, lifeline: Any, parents_ends: list[Any]) -> None:
    """Answer each task that comes down the pipe, until the parent closes it or is gone."""
    for each in parents_ends:  # or they would stay open when the parent has died
        each.close()
    gc.freeze()  # searching what was inherited would copy it
    keep_freed_memory()
    stop = threading.Event()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets Ctrl-C too, and stops us
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, signal.SIGTERM})
    threading.Thread(target=_watch, args=(lifeline, stop), daemon=True).start()
    declined = pickle.dumps(_Answer(is_declined=True))
    work = None
    with suppress(EOFError, OSError, Stopped), stopped_by(stop):
        pipe.send_bytes(b"ready")
        while True:
            message = pipe.recv_bytes()
            check_stop()
            try:
                news, task, threads = pickle.loads(message)
                work = pickle.loads(news) if news else work
            except Exception:  # it names a class that only the parent has
                work = None
            pipe.send_bytes((work and _pickled(_answer(work, task, threads))) or declined)


def _answer(work: Callable[[Any, int], Any], task: Any, threads: int) -> _Answer:
    with warnings.catch_warnings(record=True, action="always", category=RenderWarning) as caught:
        try:
            answer = _Answer(work(task, threads))
        except Exception as error:
            error.add_note(traceback.format_exc())  # which pickling loses
            answer = _Answer(error=error)
    told = ((str(each.message), each.category, each.filename, each.lineno) for each in caught or [])
    return answer._replace(warnings=tuple(told))


def _watch(lifeline: Any, stop: threading.Event) -> None:
    """Once the lifeline closes, stop the task in hand. If it does not heed that, end anyway."""
    with suppress(OSError):
        while not (stop.is_set() or lifeline.poll(1)):
            pass
    stop.set()
    time.sleep(_GRACE)
    os._exit(1)
