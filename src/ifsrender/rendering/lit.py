"""Which cells a subject lights. Marks stay in cache, where a film's sums would not."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.film.deposits import Hits, Unbinned
from ifsrender.jit.compiler import kernel
from ifsrender.projections.camera import Window
from ifsrender.rendering.depositing import in_order
from ifsrender.rendering.subjects.subject import Work
from ifsrender.rendering.workers import local_workers


def lit_cells(work: Work, threads: int | None) -> NDArray[np.bool_]:
    sampler = work.sampler()
    is_lit = np.zeros(sampler.camera.shape, bool)
    with local_workers(threads) as workers:
        for started in in_order(sampler, sampler.passes(0, work.samples), workers):
            deposit = started.deposit()
            if isinstance(deposit, Unbinned):
                deposit = sampler.channels.binned(deposit, Window(0, 0, *is_lit.shape[::-1]))
            if isinstance(deposit, list):
                for hits in deposit:
                    _mark(hits, is_lit.ravel())
            else:
                is_lit[deposit.window.slices] |= deposit.cells["mass"] > 0
    return is_lit


@kernel
def _mark(hits: Hits, is_lit: NDArray[np.bool_]) -> None:
    for k in range(len(hits.cell)):
        if not len(hits.opacity) or hits.opacity[k] > 0:
            is_lit[hits.cell[k]] = True
