"""The look's controls, from the page's edit to the picture."""

from pathlib import Path

import numpy as np
import pytest

from ifsrender.editing.edits import SetLook
from tests.conftest import GASKET_YAML
from tests.preview.test_render_loop import Preview, _frozen_heap, samplings  # noqa: F401

FLAMES = Path(__file__).parents[1] / "fixtures" / "flames.flame"


@pytest.mark.parametrize("is_flame", [False, True])
def test_tones_and_background_change_the_picture_without_samples(is_flame, samplings, tmp_path):  # noqa: F811
    (plain := tmp_path / "plain.yaml").write_text(GASKET_YAML)
    small = {"image.size": 32, "render.samples": 20_000}
    preview = Preview(str(FLAMES if is_flame else plain), overrides=small)
    assert samplings and preview.state["look"]["is_flame"] == is_flame
    samplings.clear()
    for gesture, (key, text) in enumerate(
        {"gamma": "1", "brightness": "0.5", "background": "tan"}.items()
    ):
        before = preview.pixels
        preview.after(edit=SetLook(key=key, text=text), gesture=gesture)
        assert not np.array_equal(preview.pixels, before)
    assert not samplings and preview.state["look"]["brightness"]["value"] == 0.5
