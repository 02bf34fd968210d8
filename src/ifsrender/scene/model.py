"""The scene, and its sections that describe the picture."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from ifsrender.documents.document import Document
from ifsrender.documents.limits import MAX_CELLS, MAX_QUALITY
from ifsrender.errors import Problem
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.expressions import Value
from ifsrender.notation.validation import Model
from ifsrender.notation.values import (
    DEEP,
    NUMBER_SCHEMA,
    Bounds,
    Integer,
    Length,
    ListOf,
    Number,
    Point,
    Positive,
    Precise,
    Seed,
    Text,
    or_word,
    sides_of,
    to_integer,
    to_real,
)
from ifsrender.projections import PROJECTIONS
from ifsrender.projections.lens import Lens
from ifsrender.projections.projection import Projection
from ifsrender.projections.view_camera import ViewCamera
from ifsrender.scene.addresses import Address
from ifsrender.scene.animation import STEP, Animate, unknown_params
from ifsrender.scene.colors import Background, Palette
from ifsrender.scene.constructions import Boundary, ChaosGame, Conley, Continuation, Draw, Tiling
from ifsrender.scene.figure import Figure
from ifsrender.scene.image import Size, WrittenFilter
from ifsrender.scene.maps import Form
from ifsrender.scene.params import Param
from ifsrender.scene.pictures import PictureFile
from ifsrender.scene.stages import StageEntry
from ifsrender.scene.styles import WrittenStyle
from ifsrender.scene.systems import TYPES, AnySystem, type_of
from ifsrender.scene.systems.base import System
from ifsrender.scene.transformation import Transformation

VERSION = 1
MAX_SAMPLES = 10**15

CONSTRUCTIONS = (
    "draw",
    "tiling",
    "continuation",
    "boundary",
    "chaos_game",
    "conley",
    "transformation",
)
# Their films hold how far each cell is covered.
_SILHOUETTES = ("draw", "chaos_game", "conley", "transformation")
_FINE_EDGES_UP_TO = 2**21  # pixels
_LARGE_PICTURE = 2**25  # pixels: just above 8K


def _system_model(data: dict[str, Any]) -> type[System]:
    return TYPES.get(type_of(data.get("system")), System)


def _silhouettes_in(data: dict[str, Any]) -> set[str]:
    """The written sections whose films hold how far each cell is covered."""
    densities = {"chaos_game"} if ChaosGame.is_density(data.get("chaos_game")) else set()
    return (data.keys() & _SILHOUETTES) - densities


def usual_supersample(size: tuple[int, ...]) -> int:
    return 2 if math.prod(size) <= _LARGE_PICTURE else 1


def _known_version(version: int) -> int:
    if version != VERSION:
        raise ValueError(f"is {version}; this release reads version {VERSION}, so try a newer one")
    return version


class View(Model):
    """The part of the plane to show. Default: the shown sets, with a margin."""

    bounds: Bounds | None = None
    """[xmin, ymin, xmax, ymax]."""
    center: Point | None = None
    """The point in the middle of the picture."""
    width: Length | None = None
    """The width of the picture, in the plane's units."""
    address: Address | None = None
    """In place of center: the point of an address such as 1 2 (3 1), whose brackets repeat."""
    snap: bool | None = None
    """true moves center to the nearest point of the set."""
    rotate: Number = 0.0
    """Turns the picture by this many degrees anticlockwise about its middle."""
    flip: bool | None = None
    """true makes y point down, as in a flame."""
    stretch: bool = False
    """Fill the picture with the bounds exactly, even if pixels are then not square."""
    projection: Literal[*PROJECTIONS] = "plane"  # type: ignore[valid-type]
    """How the space that the maps act on is laid flat. disc is for the projective plane."""
    orbit: Annotated[tuple[Precise, Precise], ListOf((2,), "[azimuth, elevation]")] | None = None
    """Where the eye is, in degrees: for 3-D systems, the sphere and the disc."""
    camera: Deferred[ViewCamera] | None = None
    """A flame's camera, for any system: its turns, perspective and depth of field."""
    globe: Background | None = None
    """The colour of the sphere or disc itself. Default: it is not drawn."""

    @property
    def seen_through(self) -> Projection:
        return Lens(self.camera) if self.camera else PROJECTIONS[self.projection]

    @property
    def plane_rotation(self) -> float:
        """Degrees from x towards y, which is clockwise in a flipped picture."""
        return -self.rotate if self.flip else self.rotate

    @property
    def is_complete(self) -> bool:
        """Whether it names its whole rectangle, and so needs nothing of the sets."""
        return bool(self.bounds or (self.width and (self.center or self.address)))

    @property
    def is_deep(self) -> bool:
        """Whether it is so narrow that numbers must keep all their digits."""
        width = max(sides_of(self.bounds)) if self.bounds else self.width or math.inf
        return width < DEEP * max([1.0, *map(abs, self.bounds or self.center or ())])

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "bounds" in data and data.keys() & {"center", "width"}:
            yield Problem((), "is given in two ways; keep either bounds, or center and width")
        if "address" in data and (others := data.keys() & {"bounds", "center"}):
            yield Problem(("address",), f"cannot go with {min(others)}; keep one of them")
        projection = PROJECTIONS.get(str(data.get("projection", "plane")))
        if "globe" in data and projection and not projection.has_ground:
            yield Problem(("globe",), "has no effect in the plane; use projection: sphere or disc")
        if data.get("camera") is not None and data.get("projection", "plane") != "plane":
            yield Problem(("camera",), "cannot go with a projection; keep one of them")


class Image(Model):
    """The picture's size and ground."""

    size: Size = (1024, 1024)
    """[width, height] or WIDTHxHEIGHT, in pixels."""
    supersample: Annotated[Integer, Field(ge=1, le=16), NUMBER_SCHEMA] = Field(
        default_factory=lambda data: usual_supersample(data.get("size", ()))
    )
    """Film cells along each side of a pixel. Default: 2, or 1 for a very large picture."""
    filter: WrittenFilter | None = None
    """Reduces cells to pixels: a shape, or {shape: radius}. Default: box."""
    background: Background = "black"
    """A CSS name, hex or transparent."""
    depth: Annotated[Literal[8, 16], BeforeValidator(to_integer, Literal[8, 16] | str)] = 8
    """Bits a channel, for PNG."""
    white: Positive | None = None
    """The density that counts as fully lit, in multiples of the mean. Default: metered."""

    @property
    def cell_count(self) -> int:
        return math.prod(self.size) * self.supersample**2

    @model_validator(mode="after")
    def _fits_a_film(self) -> Self:
        if self.cell_count > MAX_CELLS:
            raise ValueError(f"makes over {MAX_CELLS:,} film cells; lower size or supersample")
        return self


class Color(Model):
    """How points get their colour."""

    by: Literal["map", "set", "density", "ifs", "picture"] = "map"
    """What decides the colour."""
    palette: Palette = "aurora"
    """A name, or a list of colours."""
    palette_mode: Literal["step", "linear", "floor", "nearest"] | None = None
    """How a flame program looks colours up: flam3 by step or linear, others by floor or nearest."""
    blend: Literal["light", "srgb"] | None = None
    """What is averaged where colours meet. Default: light. A flame averages sRGB values."""
    mix: Annotated[float | Literal["auto"], or_word("auto", to_real, 0, 1)] = "auto"
    """How far each map pulls the colour to its own. With auto, heavy maps pull gently."""
    maps: Deferred[Annotated[list[Form], Field(min_length=1)]] | None = None
    """The second IFS: in the RGB cube for by: ifs, and on the unit square for by: picture."""
    picture: Deferred[PictureFile] | None = None
    """The picture that by: picture lays over the unit square."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if data.get("by") == "picture" and "picture" not in data:
            yield Problem(("by",), "needs a picture; add picture: FILE")
        elif "by" not in data and (extra := data.keys() & {"maps", "picture"}):
            by = "picture" if "picture" in extra else "ifs"
            yield Problem((max(extra),), f"has no effect as it is; add by: {by}")


class Sampling(Model):
    """How many points to draw, and how."""

    samples: Annotated[Integer, Field(ge=1, le=MAX_SAMPLES), NUMBER_SCHEMA] | None = None
    """Points in all. Default: enough to look clean at this size."""
    quality: Annotated[Positive, Field(le=MAX_QUALITY), NUMBER_SCHEMA] | None = None
    """Without `samples`, at least this many points for each pixel."""
    seed: Seed = 0
    """Changes the noise, and nothing else."""
    method: Literal["auto", "chaos", "auto-0.1"] = "auto"
    """chaos forces the plain chaos game, and auto-0.1 draws as that release did."""
    motion: Text | None = Field(default=None, json_schema_extra={"readOnly": True})
    """Marks a frame that has motion blur, and tells its motion from others. Do not write it."""

    @property
    def draws_as_0_1(self) -> bool:
        return self.method == "auto-0.1"


class Scene(Model):
    """An ifsrender scene."""

    version: Annotated[Integer, AfterValidator(_known_version)] = VERSION
    """The version of the scene format."""
    title: Text | None = None
    """A short name."""
    description: Text | None = None
    """What the picture shows, and where it is from."""
    params: dict[str, Param] = Field(default={}, exclude=True)
    """Named numbers for expressions. Each may use those before it."""
    system: AnySystem
    """The maps."""
    view: View = Field(default_factory=View)
    image: Image = Field(default_factory=Image)
    color: Color = Field(default_factory=Color)
    style: Deferred[WrittenStyle] | None = None
    """How the sets are shown. Default: density, or bar for a set on a line."""
    tonemap: list[StageEntry] = Field(default=["log", {"gamma": 2.2}], validate_default=True)
    """The stages from density to opacity, in order."""
    render: Sampling = Field(default_factory=Sampling)
    figure: Deferred[Figure] | None = None
    animate: Deferred[Animate] | None = None
    draw: Deferred[Draw] | None = None
    tiling: Deferred[Tiling] | None = None
    continuation: Deferred[Continuation] | None = None
    boundary: Deferred[Boundary] | None = None
    chaos_game: Deferred[ChaosGame] | None = None
    conley: Deferred[Conley] | None = None
    transformation: Deferred[Transformation] | None = None

    _document: Document = PrivateAttr(default_factory=lambda: Document("scene"))
    _shutter: Any = PrivateAttr(None)  # of a frame that is to be blurred: see shutter.py

    @model_validator(mode="before")
    @classmethod
    def _plain_tones_for_shapes(cls, data: Any) -> Any:
        """Shapes and tiles have no density to bring out."""
        if not isinstance(data, dict) or "tonemap" in data:
            return data
        if _silhouettes_in(data) or _system_model(data).is_silhouette:
            return data | {"tonemap": []}
        return data | {"tonemap": ["flat"]} if "tiling" in data else data

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        constructions = [key for key in CONSTRUCTIONS if key in data]
        for key in constructions[1:]:
            yield Problem((key,), f"cannot go with {constructions[0]}; keep one of them")
        if constructions and not _system_model(data).has_attractor:
            message = f"needs an attractor; remove it for {type_of(data['system'])}"
            yield Problem((constructions[0],), message)
        is_drawn = "draw" in data or _system_model(data).has_shapes
        if data.get("style") not in (None, "density", {"density": {}}):
            if is_drawn:
                message = "is for sets, and these are shapes; use draw.width instead"
                yield Problem(("style",), message)
            elif own := data.keys() & _SILHOUETTES:
                yield Problem(("style",), f"cannot go with {min(own)}; keep one of them")
        view = data.get("view")
        has_camera = isinstance(view, dict) and view.get("camera") is not None
        if has_camera and (constructions or not _system_model(data).has_attractor):
            rival = constructions[0] if constructions else type_of(data.get("system"))
            yield Problem(("view", "camera"), f"is for attractors; remove it for {rival}")
        if "animate" in data:
            known = list(data["params"]) if isinstance(data.get("params"), dict) else []
            system = data.get("system")
            known += [STEP] * (isinstance(system, dict) and "members" in system)
            yield from unknown_params(data["animate"], known)

    @property
    def own_values(self) -> dict[str, Value]:
        """The params, and a superIFS's step, before an animation moves them."""
        return {STEP: getattr(self.system, STEP, 0), **self.params}

    @property
    def subject(self) -> str:
        """What is drawn: "attractor", or a name in the table of constructions/__init__.py."""
        return next((key for key in CONSTRUCTIONS if getattr(self, key)), self.system.subject)

    @property
    def style_name(self) -> str:
        """How it is shown: a name in the table of styles/__init__.py."""
        name = self.style.name if self.style else "density"
        is_outlined = self.tiling and (self.tiling.outline or self.tiling.fill is False)
        return (
            "outlines"
            if self.tiling and (name == "ink" or (is_outlined and name == "density"))
            else name
        )

    @property
    def may_have_shapes(self) -> bool:
        """A tiling has them if its tiles are polygons."""
        return (
            bool(self.draw or self.tiling or self.transformation)
            or bool(self.chaos_game and self.chaos_game.points)
            or bool(self.style and self.style.has_shapes)
            or self.system.has_shapes
        )

    @property
    def is_silhouette(self) -> bool:
        """Whether its film holds how far each cell is covered, and no density."""
        if self.sequence_file and not self.may_have_shapes:
            return False
        return any(getattr(self, key) for key in _SILHOUETTES) or self.system.is_silhouette

    @property
    def sequence_file(self) -> str | None:
        """The name of a file that it needs, and does not hold."""
        return getattr(self.chaos_game and self.chaos_game.sequence, "file", None)

    def __repr_args__(self) -> Any:
        """Short, for a notebook: a scene may have thousands of maps."""
        named = [("title", self.title[:60])] if self.title else []
        return [*named, ("type", self.system.type), ("size", self.image.size)]

    def __eq__(self, other: object) -> bool:
        """Scenes are equal if they say the same, wherever they were read from."""
        return isinstance(other, Scene) and self.model_dump() == other.model_dump()


def with_keys(scene: Scene, section: str, **keys: Any) -> Scene:
    """A copy in which a section has these values, which are not validated."""
    return scene.model_copy(update={section: getattr(scene, section).model_copy(update=keys)})


def without_camera(scene: Scene) -> Scene:
    """For what is asked of the sets themselves."""
    return with_keys(scene, "view", camera=None, orbit=None) if scene.view.camera else scene


def with_fine_edges(scene: Scene) -> Scene:
    """With the default supersample of a picture that has sharp edges."""
    is_chosen = "supersample" in scene.image.model_fields_set
    is_large = math.prod(scene.image.size) > _FINE_EDGES_UP_TO
    return scene if is_chosen or is_large else with_keys(scene, "image", supersample=3)
