"""A static site of scenes, which renders again only what has changed."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from itertools import groupby, islice
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ifsrender.documents.document import unique_names
from ifsrender.errors import OUT_OF_MEMORY, RenderError, SceneError, bare
from ifsrender.importers.formats import is_scene_file
from ifsrender.jobs.crew import Crew
from ifsrender.jobs.inputs import Item
from ifsrender.jobs.outputs import Claim, check_claims
from ifsrender.jobs.site import INDEX, STYLE, Exhibit, Site, files_of
from ifsrender.jobs.stock import Outline, Packed, Stock, Stocked
from ifsrender.jobs.sweeps import described
from ifsrender.output.atomic import check_writable
from ifsrender.output.pillow import WEBP
from ifsrender.scene.colors import rgba
from ifsrender.scene.provenance import file_name, source_text
from ifsrender.scene.writer import readable
from ifsrender.srgb import hex_color

# The manifest is saved before and after each lot of scenes. So there are only a few lots.
_LOTS = 8
_SMALLEST_LOT = 64
_THUMBNAIL_SIDE = 360  # pixels
_LONGEST_SOURCE = 200_000  # characters of a scene's text on its page


def scene_files(sources: Sequence[str]) -> list[str]:
    """Files as they are named, and the scenes in folders and their subfolders."""
    files = []
    for source in sources:
        if not Path(source).is_dir():
            files.append(source)
            continue
        for path in sorted(Path(source).rglob("*")):
            is_hidden = any(part.startswith(".") for part in path.relative_to(source).parts)
            if not is_hidden and is_scene_file(path):
                files.append(str(path))
    return list(dict.fromkeys(files))


class _Shown(NamedTuple):
    """A scene that has loaded, with the name of its files."""

    name: str
    stocked: Stocked
    outline: Outline


class _Page(NamedTuple):
    """All that a scene's page is made from. `before` and `after` are its neighbours' names."""

    name: str
    scene: Packed
    item: Item
    exhibit: Exhibit
    before: str
    after: str


class Gallery:
    """Renders a stock's scenes into a folder, and writes a page for each and an index.

    Its `Site` remembers what was rendered before, and which files may be replaced. The stock's
    outlines must have keys. Making one refuses to overwrite any file that is another's.
    """

    def __init__(self, stock: Stock, folder: Path, title: str, threads: int | None) -> None:
        self.stock = stock
        self.folder = folder
        self.title = title
        self.threads = threads
        self.site = Site(folder)
        self._names = list(unique_names(map(_name_of, stock.items)))
        named = zip(self._names, stock, strict=True)
        self._shown = [_Shown(name, each, each.outline) for name, each in named if each.outline]
        self.stale = {each.name for each in self._shown if not self._is_current(each)}
        self._check_folder()

    def build(
        self, advance: Callable[[], object] = bool
    ) -> Generator[tuple[Item, bool], None, None]:
        """Each item, and whether it was rendered. A failure is recorded on its item.

        `advance` is called after each of the `stale` scenes. Closing the iterator stops the work.
        """
        with closing(Crew(self.threads)) as crew, closing(self._render_stale(crew)) as rendered:
            for item, name in zip(self.stock.items, self._names, strict=True):
                if name in self.stale:
                    next(rendered)
                    advance()
                yield item, name in self.stale and not item.error
            next(rendered, None)  # which saves the last lot
            sound = [each for each in self._shown if not each.stocked.item.error]
            if not sound:  # a mistake that fails every scene must not empty the site
                return
            self._write_pages(sound, crew)
        if len(sound) == len(self._names):  # a file that failed may hold scenes that seem gone
            for name in self.site.exhibits.keys() - set(self._names):
                self.site.remove_scene(name)
        self.site.save_manifest()

    def _check_folder(self) -> None:
        """Refuse, before any work, if a file that this build would write is another's."""
        names = self._names
        claims = (Claim(str(self.folder / file), name) for name in names for file in files_of(name))
        check_claims(claims, (each for item in self.stock.items for each in item.inputs))
        files = [INDEX] if self.site.is_edited(STYLE) else [INDEX, STYLE]
        for each in self._shown:
            picture, thumbnail, page = files_of(each.name)
            files += [picture, thumbnail, page] if each.name in self.stale else [page]
        self.site.check_free(files)
        check_writable(self.folder / INDEX)

    def _is_current(self, shown: _Shown) -> bool:
        known = self.site.exhibits.get(shown.name)
        pictures = (self.folder / file for file in files_of(shown.name)[:2])
        return bool(known and known.key == shown.outline.key and all(map(Path.is_file, pictures)))

    def _render_stale(self, crew: Crew) -> Generator[None, None, None]:
        """Render the stale scenes, and pause after each. A large one is a lot by itself."""
        stale = (each for each in self._shown if each.name in self.stale)
        for is_small, group in groupby(stale, lambda each: each.outline.is_small(crew)):
            while lot := list(islice(group, self._lot_size if is_small else 1)):
                yield from self._render(lot, crew)

    @property
    def _lot_size(self) -> int:
        return max(_SMALLEST_LOT, max(len(self._names), len(self.site.exhibits)) // _LOTS + 1)

    def _render(self, lot: list[_Shown], crew: Crew) -> Iterator[None]:
        tasks = ((each.name, each.outline.key, self.stock.packed(each.stocked)) for each in lot)
        work = partial(_exhibit, self.folder)
        with self.site.renewing([each.name for each in lot]):
            try:
                results = crew.map(work, tasks, len(lot), lost=lambda _, error: error)
                for each, result in zip(lot, results, strict=True):
                    if isinstance(result, Exhibit):
                        self.site.exhibits[each.name] = result
                    else:
                        each.stocked.item.error = result
                    yield
            except BaseException:
                crew.close()  # no file may be written after its hash is taken
                raise

    def _write_pages(self, shown: Sequence[_Shown], crew: Crew) -> None:
        """Write each scene's page, a lot at a time, and then the index."""
        pages = (
            _Page(
                each.name,
                self.stock.packed(each.stocked),
                each.stocked.item,
                self.site.exhibits[each.name],
                before=shown[number - 1].name,
                after=shown[(number + 1) % len(shown)].name,
            )
            for number, each in enumerate(shown)
        )
        made = crew.map(partial(_page_text, self.title), pages, len(shown))
        cards = []
        while lot := list(islice(made, self._lot_size)):
            self.site.write_texts({files_of(card["name"])[2]: text for card, text in lot})
            cards += [card for card, _ in lot]
        texts = {INDEX: _filled(INDEX, site=self.title, pages=cards)}
        if not self.site.is_edited(STYLE):
            texts[STYLE] = _filled(STYLE, site=self.title)
        self.site.write_texts(texts)


def _name_of(item: Item) -> str:
    return "-".join([item.name, *(value for _, value in item.values)])


def _filled(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("ifsrender.jobs"),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        keep_trailing_newline=True,
    )


# The tasks that a crew is given.


def _exhibit(
    folder: Path, task: tuple[str, str, Packed], threads: int
) -> Exhibit | SceneError | RenderError:
    """Write the picture and thumbnail of a scene, given its name and key."""
    # Imported here, so that an unchanged gallery does without Numba.
    from ifsrender.analysis.whole_sets import whole_sets
    from ifsrender.planning.plan import subject_of
    from ifsrender.runtime.renderer import Renderer

    name, key, packed = task
    scene = packed.opened()
    picture, thumbnail, _ = files_of(name)
    try:
        subject = subject_of(scene)
        result = Renderer(threads).render(scene, subject)
        small = result.thumbnail(_THUMBNAIL_SIDE)
        whole = whole_sets(scene, subject.compiled)
        dimension = whole.dimension(threads)._asdict() if whole else None
        size = list(result.printed.shape[1::-1])
        result.save(folder / picture)
        WEBP.write_thumbnail(folder / thumbnail, small)
    except (SceneError, RenderError) as error:
        return bare(error)
    except MemoryError:
        return RenderError(OUT_OF_MEMORY)
    return Exhibit(key, size, dimension)


def _page_text(site: str, page: _Page, _: int) -> tuple[dict[str, Any], str]:
    """What the index is told of a scene, and the text of the scene's own page."""
    scene = page.scene.opened()
    *ground, alpha = rgba(scene.image.background)
    title = scene.title or page.name
    if page.item.values:
        title = f"{scene.title or page.item.name} ({described(page.item.values)})"
    card = vars(page.exhibit) | {
        "name": page.name,
        "title": title,
        "ground": hex_color(ground) if alpha == 1 else None,
    }
    source = source_text(scene) or readable(scene)
    whole = card | {
        "description": scene.description,
        "file": file_name(scene),
        "source": source if len(source) < _LONGEST_SOURCE else source[:_LONGEST_SOURCE] + "\n…",
    }
    neighbours = {"before": {"name": page.before}, "after": {"name": page.after}}
    return card, _filled("page.html", site=site, page=whole, **neighbours)
