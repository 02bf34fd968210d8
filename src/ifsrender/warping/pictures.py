"""A picture's file, or a stack of them, through a fractal transformation."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from ifsrender.errors import Problem, SceneError
from ifsrender.output.format import Name
from ifsrender.output.formats import format_of
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import locating
from ifsrender.threads import core_count
from ifsrender.warping.addresses import warped
from ifsrender.warping.stacks import read_volume
from ifsrender.warping.unit_box import in_unit_box


def warp(
    paths: Sequence[Path],
    source: Scene,
    target: Scene,
    outputs: Sequence[Name],
    threads: int | None,
) -> None:
    """Each result has the picture's size and no ground, unless the target's scene sets them."""
    dimension = 2 if len(paths) == 1 else 3
    with locating(source):
        start = in_unit_box(source, dimension, is_target=False)
    with locating(target):
        end = in_unit_box(target, dimension, is_target=True)
        if len(start.maps) != len(end.maps):
            message = (
                f"has {len(end.maps)} maps, and the source has {len(start.maps)}; give both as many"
            )
            raise SceneError(Problem(("system", "maps"), message))
    volume, given = read_volume(paths), target.image.model_fields_set
    size = target.image.size if "size" in given else (volume.shape[2], volume.shape[1])
    format_of(outputs[0]).check_size(outputs[0], size)
    slices = warped(volume, start, end, size, threads or core_count())
    for output, result in zip(outputs, map(Image.fromarray, slices), strict=True):
        if "background" in given:
            ground = tuple(round(255 * each) for each in rgba(target.image.background))
            result = Image.alpha_composite(Image.new("RGBA", size, ground), result)
        is_opaque = np.asarray(result)[..., 3].min() == 255
        format_of(output).write_photo(output, result.convert("RGB") if is_opaque else result)
