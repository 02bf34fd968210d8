import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from ifsrender.samplers.accumulator import lit_cells
from tests.support import GASKET, load, with_maps


@pytest.mark.parametrize("method", ["auto", "chaos"])
@pytest.mark.parametrize("system", [GASKET, with_maps(GASKET, opacity=[1, 0, 0.5])])
def test_the_lit_cells_are_those_of_the_film(system, method):
    scene = load(system, side="96x64", method=method)
    work = plan(scene).work
    assert np.array_equal(
        lit_cells(work.sampler(), work.samples, 2), ifsrender.render(scene).density > 0
    )
