"""A film through the stages, down to pixels, and onto its background."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Ints, Pixels, Plane
from ifsrender.errors import RenderError
from ifsrender.film.film import Film, meter, pixel_sums, weighted_pixel_sums
from ifsrender.srgb import linear_to_srgb, srgb_to_linear
from ifsrender.stopping import check_stop
from ifsrender.threads import side_by_side
from ifsrender.tonemap.curves import Log, metered_range, range_for
from ifsrender.tonemap.filters import Filter, with_border
from ifsrender.tonemap.grading import Finish
from ifsrender.tonemap.stage import Stage, Tones

_STRIP_CELLS = 2**17  # strips of this size stay in cache
_BRIGHTEST = 1e30  # levels are capped here, well within float32
_FADE = 1 / 8  # when the level picks the colour, opacity rises only up to this level


def develop(
    tones: Tones,
    stages: Sequence[tuple[str, Stage]],
    *,
    background: tuple[float, float, float, float],
    depth: int,
    level_palette: NDArray[np.float64] | None = None,
    globe: tuple[tuple[float, float, float, float], Plane] | None = None,
) -> Pixels:
    """sRGB pixels (height, width, channels), with straight alpha unless the background is opaque.

    With a `level_palette` (entries, 3) of sRGB colours, the level picks each cell's colour.
    A `globe` is a colour, and its opacity in each pixel, to lay over the background first.
    """
    for name, stage in stages:
        tones = _checked(name, stage, tones)

    table = None if level_palette is None else srgb_to_linear(level_palette).astype(np.float32).T
    if tones.filter:
        tones = _filtered(tones, tones.filter, table)
        table = None  # its colours are in the tones now

    # Reduce cells to pixels and lay them on the background, a strip of rows at a time.
    side = tones.supersample
    height, width = (count // side for count in tones.level.shape)
    channels = 3 if background[3] == 1 else 4
    pixels = np.empty((height, width, channels), f"uint{depth}")
    finishes = [stage for _, stage in stages if isinstance(stage, Finish)]
    rows = max(1, _STRIP_CELLS // (width * side * side))

    def painted(opacity: Plane, color: Plane, ground: Sequence[float | Plane]) -> Pixels:
        planes = _over(ground, *_reduced(opacity, color, side))
        for finish in finishes:
            planes = _finished(planes, finish)
        result: Pixels = np.empty((*planes[0].shape, channels), f"uint{depth}")
        for channel in range(channels):
            result[..., channel] = _in_steps(planes[channel], depth, tones.rounds_down)
        return result

    def fill(top: int) -> None:
        strip = slice(top * side, (top + rows) * side)
        opacity, color = _inked(tones, strip, table)
        if side == 1 and not (globe or finishes) and (lit := _few_lit(opacity)) is not None:
            # Work out the lit pixels alone, and one that is not, which stands for all the others.
            few = painted(opacity.take(lit)[None], color.reshape(3, -1)[:, None, lit], background)
            own = pixels[top : top + rows]
            own[0] = few[0, -1]
            own[1:] = own[0]
            own.reshape(-1, channels)[lit] = few[0]
            return
        ground: Sequence[float | Plane] = background
        if globe:
            globe_color, cover = globe
            ground = _over(background, globe_color[3] * cover[top : top + rows], globe_color)
        pixels[top : top + rows] = painted(opacity, color, ground)

    side_by_side(fill, range(0, height, rows), tones.threads)
    return pixels


def metered(
    film: Film, times_mean: float | None, stages: Sequence[tuple[str, Stage]]
) -> tuple[float, Sequence[tuple[str, Stage]]]:
    """The film's `white_density`, and the stages with what one reading of the meter tells them.

    A first `log` would only read the same film again.
    """
    if times_mean or film.white:
        return film.white_density(times_mean), stages
    reading = meter(film.density)
    match stages:
        case [(name, Log(range=None) as log), *rest] if type(log) is Log:
            stages = [(name, log.model_copy(update={"range": range_for(reading)})), *rest]
    return reading.white, stages


def steady_white(films: Sequence[Film]) -> float:
    """One white point for all of an animation's films, in multiples of a film's mean density.

    It is the geometric mean of their own.
    """
    whites = [film.white_density() * film.density.size for film in films]
    return float(np.exp(np.log(whites).mean()))


def held_steady(
    every: Sequence[Tones], stages: Sequence[tuple[str, Stage]]
) -> list[dict[str, float]]:
    """For each stage, the settings that fix what it would meter, so that frames do not flicker.

    `every` has the tones of a few frames. Only a `log` stage without a range gets any settings.
    """
    settings = []
    for name, stage in stages:
        is_metered = isinstance(stage, Log) and not stage.range
        ranges = [metered_range(tones.level) for tones in every if is_metered]
        settings.append({"range": float(np.exp(np.log(ranges).mean()))} if ranges else {})
        every = [_checked(name, stage.model_copy(update=settings[-1]), tones) for tones in every]
    return settings


def _checked(name: str, stage: Stage, tones: Tones) -> Tones:
    """Apply a stage, which may be anyone's code. Raises `RenderError` if its result is unsound."""
    check_stop()
    try:
        with np.errstate(all="ignore"):
            result = stage.apply(tones)
            level = np.asarray(result.level, np.float32)
            color = np.asarray(result.color, np.float32)
    except MemoryError:
        raise
    except Exception as error:
        raise RenderError(f"the stage {name} failed: {type(error).__name__}: {error}") from error

    # The shape must be the same, unless the stage has reduced the cells to pixels itself.
    shape = tuple(count // tones.supersample for count in tones.level.shape)
    says_reduced = isinstance(result, Tones) and result.supersample == 1 and result.filter is None
    if says_reduced and level.shape == shape:
        tones = replace(tones, supersample=1, filter=None, rounds_down=result.rounds_down)
    else:
        shape = tones.level.shape
    if level.shape != shape or color.shape != (3, *shape):
        raise RenderError(f"the stage {name} changed the picture's shape; it must keep it")

    highest = level.max()
    if np.isnan(highest) or (color is not tones.color and not np.isfinite(color).all()):
        raise RenderError(f"the stage {name} gave values that are not numbers; check its input")
    if highest > _BRIGHTEST:
        level = np.minimum(level, _BRIGHTEST)
    return replace(tones, level=level, color=color)


def _few_lit(opacity: Plane) -> Ints | None:
    """The flat indices of the lit cells and then of one that is not, if most are not."""
    is_lit = opacity > 0
    lit = np.flatnonzero(is_lit)
    return np.append(lit, is_lit.argmin()) if 2 * len(lit) < opacity.size else None


def _finished(planes: list[Plane], finish: Finish) -> list[Plane]:
    """Red, green, blue and straight alpha after the stage, which sees them as laid on black."""
    rgb = np.clip(finish.finished(np.array(planes[:3]) * planes[3]), 0, 1)
    alpha = np.maximum(planes[3], rgb.max(axis=0))
    return [*(rgb / np.maximum(alpha, 1e-30)), alpha]


def _in_steps(plane: Plane, depth: int, rounds_down: bool) -> Plane:
    """Values from 0 to 1, scaled so that cutting off their fractions gives `depth`-bit ones."""
    most = 2**depth - 1
    return np.minimum(plane * (most + 1), most) if rounds_down else plane * most + 0.5


def _inked(tones: Tones, rows: slice, table: Plane | None) -> tuple[Plane, Plane]:
    """The opacity and linear colour of each cell in these rows. `table` is the level's palette."""
    # A level above 1 makes up for empty cells in its pixel, so that hairlines stay bright.
    opacity = np.clip(tones.level[rows], 0, tones.supersample)
    return (opacity, tones.color[:, rows]) if table is None else _from_palette(opacity, table)


def _filtered(tones: Tones, filter_: Filter, table: Plane | None) -> Tones:
    """The tones reduced to one cell for each pixel by the filter, with opacity as the level."""

    def reduced(cells: Plane) -> Plane:
        side = tones.supersample
        bordered = with_border(cells, range(len(cells)), filter_.overhang(side))
        return np.maximum(filter_.reduced(bordered, side), 0)

    opacity, colors = _inked(tones, slice(None), table)
    level = reduced(opacity)
    color = np.array([reduced(each * opacity) for each in colors]) / np.maximum(level, 1e-30)
    return replace(tones, level=level, color=np.minimum(color, 1), supersample=1, filter=None)


def _from_palette(level: Plane, table: Plane) -> tuple[Plane, Plane]:
    """The opacity and colour of cells whose level picks from `table` (3, entries)."""
    color = table.take((level * (table.shape[1] - 1) + 0.5).astype(np.intp), axis=1, mode="clip")
    is_one_color = np.array_equal(table.min(axis=1), table.max(axis=1))
    opacity = level if is_one_color else np.clip(level / _FADE, 0, np.maximum(level, 1))
    return opacity, color


def _reduced(opacity: Plane, color: Plane, side: int) -> tuple[Plane, Plane]:
    """Each pixel's opacity, and its sRGB colour."""
    covered = pixel_sums(opacity, side)
    mean = weighted_pixel_sums(color, opacity, side)
    mean /= np.maximum(covered, 1e-30)
    return np.minimum(covered / side**2, 1), linear_to_srgb(np.clip(mean, 0, 1, out=mean))


def _over(
    background: Sequence[float | Plane], opacity: Plane, color: Plane | Sequence[float]
) -> list[Plane]:
    """The planes of red, green, blue and straight alpha, for a colour laid over a background.

    It blends sRGB values, as browsers and editors do, so a transparent PNG matches on any ground.
    """
    alpha = opacity + (1 - opacity) * background[3]
    ink = opacity / np.maximum(alpha, 1e-30)
    planes = (ground + ink * (color[i] - ground) for i, ground in enumerate(background[:3]))
    return [np.asarray(plane, np.float32) for plane in (*planes, alpha)]
