"""A static site of scenes, which renders again only what has changed."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ifsrender.documents.document import unique_names
from ifsrender.errors import RenderError, SceneError
from ifsrender.importers.formats import FORMATS
from ifsrender.jobs.inputs import Item
from ifsrender.jobs.outputs import Claim, check_claims
from ifsrender.jobs.site import INDEX, STYLE, Exhibit, Site, files_of
from ifsrender.output.atomic import check_writable
from ifsrender.output.pillow import WEBP
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import file_name, source_text
from ifsrender.scene.writer import dump, readable
from ifsrender.srgb import hex_color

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
            if path.suffix.lower() in FORMATS and path.is_file() and not is_hidden:
                files.append(str(path))
    return list(dict.fromkeys(files))


class Gallery:
    """Renders scenes into a folder, and writes a page for each and an index.

    Its `Site` remembers what was rendered before, and which files may be replaced.
    """

    def __init__(self, folder: Path, title: str, threads: int | None) -> None:
        self.folder = folder
        self.title = title
        self.threads = threads
        self.site = Site(folder)
        loader = jinja2.PackageLoader("ifsrender.jobs")
        self.templates = jinja2.Environment(
            loader=loader, autoescape=True, trim_blocks=True, keep_trailing_newline=True
        )

    def build(self, items: Sequence[Item]) -> Iterator[tuple[Item, bool]]:
        """Each item, and whether it had to be rendered. A failure is recorded on its item."""
        names = list(unique_names(item.name for item in items))
        self._check_folder(items, names)
        pages = []
        for item, name in zip(items, names, strict=True):
            is_rendered = False
            try:
                if item.scene:
                    is_rendered = self._refresh(name, item.scene)
                    pages.append(self._page(name, item.scene))
            except (SceneError, RenderError) as error:
                item.error = error
            yield item, is_rendered
        if not pages:  # a mistake that fails every scene must not empty the site
            return
        self._write_pages(pages)
        if len(pages) == len(items):  # a file that failed may hold the scenes that seem to be gone
            for name in self.site.exhibits.keys() - set(names):
                self.site.remove_scene(name)
        self.site.save_manifest()

    def _check_folder(self, items: Sequence[Item], names: Sequence[str]) -> None:
        """Refuse, before any work, if a file that this build would write is another's."""
        claims = (Claim(str(self.folder / file), name) for name in names for file in files_of(name))
        check_claims(claims, (each for item in items for each in item.inputs))
        files = [INDEX] if self.site.is_edited(STYLE) else [INDEX, STYLE]
        for item, name in zip(items, names, strict=True):
            if item.scene:
                picture, thumbnail, page = files_of(name)
                is_current = self._is_current(name, item.scene)
                files += [page] if is_current else [picture, thumbnail, page]
        self.site.check_free(files)
        check_writable(self.folder / INDEX)

    def _is_current(self, name: str, scene: Scene) -> bool:
        known = self.site.exhibits.get(name)
        has_pictures = all((self.folder / file).is_file() for file in files_of(name)[:2])
        return known is not None and has_pictures and known.key == _key_of(scene)

    def _refresh(self, name: str, scene: Scene) -> bool:
        """Render a scene's picture and thumbnail unless they are current, and say if it did."""
        if self._is_current(name, scene):
            return False
        # Imported here, so that an unchanged gallery does without Numba.
        from ifsrender.analysis.whole_sets import whole_sets
        from ifsrender.planning.plan import subject_of
        from ifsrender.runtime.renderer import Renderer

        subject = subject_of(scene)
        result = Renderer(self.threads).render(scene, subject)
        small = result.thumbnail(_THUMBNAIL_SIDE)
        whole = whole_sets(scene, subject.compiled)
        dimension = whole.dimension(self.threads)._asdict() if whole else None
        size = list(result.printed.shape[1::-1])
        picture, thumbnail, _ = files_of(name)
        self.site.exhibits.pop(name, None)  # a stop halfway must not leave the old key on new files
        with self.site.claiming([picture, thumbnail]):
            result.save(self.folder / picture)
            WEBP.write_thumbnail(self.folder / thumbnail, small)
            self.site.exhibits[name] = Exhibit(_key_of(scene), size, dimension)
        return True

    def _page(self, name: str, scene: Scene) -> dict[str, Any]:
        """What the templates are told of one scene."""
        source = source_text(scene) or readable(scene)
        *ground, alpha = rgba(scene.image.background)
        return asdict(self.site.exhibits[name]) | {
            "name": name,
            "title": scene.title or name,
            "description": scene.description,
            "ground": hex_color(ground) if alpha == 1 else None,
            "file": file_name(scene),
            "source": source if len(source) < _LONGEST_SOURCE else source[:_LONGEST_SOURCE] + "\n…",
        }

    def _write_pages(self, pages: Sequence[dict[str, Any]]) -> None:
        texts = {}
        for number, page in enumerate(pages):
            neighbours = {"before": pages[number - 1], "after": pages[(number + 1) % len(pages)]}
            texts[files_of(page["name"])[2]] = self._filled("page.html", page=page, **neighbours)
        texts[INDEX] = self._filled(INDEX, pages=pages)
        if not self.site.is_edited(STYLE):
            texts[STYLE] = self._filled(STYLE)
        self.site.write_texts(texts)

    def _filled(self, template: str, **values: Any) -> str:
        return self.templates.get_template(template).render(site=self.title, **values)


def _key_of(scene: Scene) -> str:
    """A hash that changes whenever the scene or our version does."""
    return hashlib.sha256(f"{version('ifsrender')}\n{dump(scene)}".encode()).hexdigest()
