import math

import numpy as np

import ifsrender
from ifsrender.film.film import pixel_sums
from ifsrender.planning.plan import plan
from ifsrender.runtime.drafts import drafts_of
from tests.support import FERN, load


def test_drafts_grow_and_cost_a_small_part_of_the_picture():
    job = plan(load(FERN, side="1920x1080", samples=4 * 10**9))
    first, *later = drafts = drafts_of(job)
    assert math.prod(first.size) < 1920 * 1080 / 10 and {each.size for each in later} == {
        (1920, 1080)
    }
    samples = [each.samples for each in drafts]
    assert samples == sorted(samples) and sum(samples) < job.work.samples / 6


def test_a_cheap_picture_needs_no_draft():
    assert drafts_of(plan(load(FERN))) == []


def test_a_draft_shows_the_same_measure_in_the_same_place():
    job = plan(load(FERN, side="1024x256", samples=10**7))
    draft = ifsrender.render(drafts_of(job)[0].of(job.scene)).density
    assert np.abs(draft - pixel_sums(ifsrender.render(job.scene).density, 2)).sum() < 0.03
