"""Lent memory is used again, but never while any view of it lives."""

import numpy as np

from ifsrender.buffers import Recycler


def test_memory_is_lent_again_only_when_its_last_view_has_gone():
    recycler = Recycler()
    part = recycler.empty((2, 100), np.uint32)[1, :5].view(np.float32)
    address = part.ctypes.data - 400
    other = recycler.empty((2, 100), np.uint32)
    assert not np.shares_memory(other, part)
    del part
    assert recycler.empty((50,), float).ctypes.data == address
    assert recycler.empty((3, 100), float).shape == (3, 100)  # more than the spare one holds
