"""Comparing what `info` says of two systems that have the same set."""

import pytest

OF_THE_SET = ("hausdorff_dimension", "box_dimension", "boundary_dimension")
ROUNDING = 1e-7


def check_close(first, second):
    """Two figures for one dimension. Each error may fail now and then, but not by half again."""
    slack = 1.5 * (first["error"] + second["error"]) + ROUNDING
    assert abs(first["value"] - second["value"]) <= slack, (first, second)


def check_consistent(first, second):
    """One may know more than the other, but they never contradict each other."""
    for key in OF_THE_SET:
        if first[key] and second[key]:
            check_close(first[key], second[key])
    assert {first["overlap"]["connected"], second["overlap"]["connected"]} != {True, False}
    assert first["attractor"]["exists"] == second["attractor"]["exists"]


def check_same_overlap(first, second):
    """Where the pieces overlap alike, so that the dimension which ignores that is the same too."""
    check_consistent(first, second)
    check_close(first["dimension"], second["dimension"])
    assert len({first["overlap"]["class"], second["overlap"]["class"]} - {"unknown"}) < 2


def check_same_claims(first, second):
    """Of the same pieces: neither knows more."""
    check_same_overlap(first, second)
    assert _claims(first) == _claims(second)


def check_same_bounds(first, second):
    left, bottom, right, top = bounds = first["bounds"]
    slack = 0.005 * max(right - left, top - bottom) + 1e-9
    assert second["bounds"] == pytest.approx(bounds, abs=slack)
    assert first["bounds_proven"] == second["bounds_proven"]


def _claims(report):
    known = {key: report[key] is not None for key in OF_THE_SET}
    return known | {key: report["overlap"][key] for key in ("class", "connected")}
