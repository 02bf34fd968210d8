"""A picture file through a fractal transformation."""

from pathlib import Path

import numpy as np
from PIL import Image

from ifsrender.errors import Problem, SceneError
from ifsrender.output.format import Name
from ifsrender.output.formats import format_of
from ifsrender.rendering.workers import core_count
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.pictures import read_picture
from ifsrender.scene.provenance import locating
from ifsrender.warping.addresses import warped
from ifsrender.warping.square import on_unit_square


def warp(path: Path, source: Scene, target: Scene, output: Name, threads: int | None) -> None:
    """The result has the picture's size and no ground, unless the target's scene sets them."""
    with locating(source):
        start = on_unit_square(source, is_target=False)
    with locating(target):
        end = on_unit_square(target, is_target=True)
        if len(start.maps) != len(end.maps):
            message = (
                f"has {len(end.maps)} maps, and the source has {len(start.maps)}; give both as many"
            )
            raise SceneError(Problem(("system", "maps"), message))
    try:
        picture = read_picture(path)
    except ValueError as error:
        raise SceneError(Problem((), str(error), str(path))) from None
    given = target.image.model_fields_set
    size = target.image.size if "size" in given else picture.size
    format_of(output).check_size(output, size)
    result = Image.fromarray(warped(np.asarray(picture), start, end, size, threads or core_count()))
    if "background" in given:
        ground = tuple(round(255 * each) for each in rgba(target.image.background))
        result = Image.alpha_composite(Image.new("RGBA", size, ground), result)
    is_opaque = np.asarray(result)[..., 3].min() == 255
    format_of(output).write_photo(output, result.convert("RGB") if is_opaque else result)
