"""The measure's dimension and spectrum, and the graph, of random systems."""

import numpy as np
import pytest

from tests.analysis.test_dot import arrows
from tests.analysis.test_measure import entropy
from tests.crosschecks.seeds import members
from tests.measures import kaplan_yorke, local_dimension, on_a_line, tau_of
from tests.support import info, with_maps


def random_digraph(random, is_connected):
    """Separate pieces of [0, 1]; and each edge's target, source, share and ratio."""
    count = int(random.integers(1, 5))
    sets, edges = {}, []
    for target in range(count):
        sources = random.integers(count, size=3)
        sources[0] = (target + 1) % count if is_connected else target
        shares, ratios = random.dirichlet([3] * 3), random.uniform(0.1, 0.3, 3)
        sets["ABCD"[target]] = on_a_line(ratios, shares, ["ABCD"[each] for each in sources])
        edges += zip([target] * 3, sources, shares, ratios, strict=True)
    return {"type": "digraph", "sets": sets}, edges


@members(12)
def test_the_spectrum_is_the_legendre_transform_of_the_eigenvalues_root(random):
    system, edges = random_digraph(random, is_connected=False)
    points = info(system)["multifractal_spectrum"]
    for point in points[::5]:
        assert point["tau"] == pytest.approx(tau_of(point["q"], edges), abs=1e-8)
        assert point["f"] == pytest.approx(
            min(each["q"] * point["alpha"] - each["tau"] for each in points), abs=1e-8
        )
        below, above = (tau_of(point["q"] + step, edges) - point["tau"] for step in (-1e-4, 1e-4))
        assert above / 1e-4 - 1e-4 <= point["alpha"] <= -below / 1e-4 + 1e-4


@members(4)
def test_a_plain_chaos_game_has_the_dimension(random):
    system, _ = random_digraph(random, is_connected=True)
    points = dict.fromkeys(system["sets"], np.zeros(200_000))
    for _ in range(14):
        for name, pieces in system["sets"].items():
            counts = random.multinomial(200_000, [each["weight"] for each in pieces])
            copies = [
                each["scale"] * random.choice(points[each["of"]], count, replace=False)
                + each["translate"][0]
                for each, count in zip(pieces, counts, strict=True)
            ]
            points[name] = np.concatenate(copies)
    found = info(system)["measure_dimension"]
    assert found["kind"] == "entropy"
    assert found["value"] == pytest.approx(local_dimension(points["A"], 1e-2, 1e-5), abs=0.04)


@members(5)
def test_the_lyapunov_bound_is_within_its_error(random):
    """Against long products that are kept orthogonal by Gram and Schmidt's method."""
    side = int(random.integers(2, 4))
    matrices = random.normal(size=(3, side, side))
    matrices *= random.uniform(0.3, 0.6, (3, 1, 1)) / np.linalg.norm(matrices, 2, (1, 2), True)
    shares = random.dirichlet([4] * 3)
    frames, logs = np.eye(side), []
    for _ in range(600):
        frames, sizes = np.linalg.qr(matrices[random.choice(3, 128, p=shares)] @ frames)
        logs.append(np.log(np.abs(np.diagonal(sizes, axis1=1, axis2=2))))
    runs = [kaplan_yorke(-shares @ np.log(shares), each) for each in np.mean(logs[100:], axis=0)]

    maps = [
        {"matrix": matrix.tolist(), "translate": random.normal(size=side).tolist(), "weight": share}
        for matrix, share in zip(matrices, shares.tolist(), strict=True)
    ]
    found = info({"maps": maps})["measure_dimension"]
    assert found["kind"] == "Lyapunov bound"
    assert found["error"] < 0.03
    assert abs(found["value"] - np.mean(runs)) <= found["error"] + 3 * np.std(runs) / np.sqrt(128)


@members(6)
def test_the_graph_has_an_arrow_for_each_piece(random):
    system, _ = random_digraph(random, is_connected=False)
    sets = system["sets"].items()
    expected = [(name, str(n), each["of"]) for name, own in sets for n, each in enumerate(own, 1)]
    assert arrows(system) == expected


@pytest.mark.parametrize("share", [0.3, 0.02, 1e-4])
def test_the_error_holds_where_a_map_swaps_the_axes(share):
    """However rare the swap, both exponents are half that of areas."""
    maps = [{"scale": [0.5, 0.1], "center": corner} for corner in (0, "1+i")]
    maps.append({"matrix": [[0, 0.5], [0.1, 0]], "translate": [1, 0]})
    shares = [(1 - share) / 2] * 2 + [share]
    found = info(with_maps({"maps": maps}, weight=shares))["measure_dimension"]
    assert abs(found["value"] + 2 * entropy(*shares) / np.log(0.05)) <= found["error"] < 0.6
