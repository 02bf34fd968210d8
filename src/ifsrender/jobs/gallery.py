"""A static site of scenes, which renders again only what has changed."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ifsrender.errors import Problem, RenderError, SceneError
from ifsrender.jobs.naming import Claim, check_claims
from ifsrender.jobs.sources import Item
from ifsrender.output.atomic import check_writable, writing
from ifsrender.output.webp import WEBP
from ifsrender.scene.colors import rgba
from ifsrender.scene.entries import unique_names
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import file_name, source_text
from ifsrender.scene.reading import FORMATS
from ifsrender.scene.writing import dump, readable
from ifsrender.srgb import hex_color

MANIFEST, MANIFEST_VERSION = "gallery.json", 1

_THUMBNAIL_SIDE = 360
_LONGEST_SOURCE = 200_000


@dataclass(frozen=True)
class Exhibit:
    """What is remembered of a rendered scene."""

    key: str  # of the scene, the files in it, and our version
    size: list[int]
    dimension: dict[str, Any] | None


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
    def __init__(self, folder: Path, title: str, threads: int | None) -> None:
        self.folder, self.title, self.threads = folder, title, threads
        self.exhibits = self._remembered()
        loader = jinja2.PackageLoader("ifsrender.jobs")
        self.templates = jinja2.Environment(
            loader=loader, autoescape=True, trim_blocks=True, keep_trailing_newline=True
        )

    def build(self, items: Sequence[Item]) -> Iterator[tuple[Item, bool]]:
        """Each item, and whether it had to be rendered. A failure is recorded on its item."""
        names = list(unique_names(item.name for item in items))
        claims = (Claim(str(path), name) for name in names for path in self._files(name))
        check_claims(claims, (each for item in items for each in item.inputs))
        if (self.folder / "index.html").exists() and not (self.folder / MANIFEST).exists():
            message = "is not a gallery's, and would be overwritten; choose another folder"
            raise SceneError(Problem((), message, str(self.folder / "index.html")))
        check_writable(self.folder / "index.html")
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
        for number, page in enumerate(pages):
            neighbours = {"before": pages[number - 1], "after": pages[(number + 1) % len(pages)]}
            self._fill(f"pages/{page['name']}.html", "page.html", page=page, **neighbours)
        self._fill("index.html", "index.html", pages=pages)
        self._fill("style.css", "style.css")
        # A file that failed may hold any of the scenes that seem to be gone.
        for name in self.exhibits.keys() - set(names) if len(pages) == len(items) else ():
            for path in self._files(name):
                path.unlink(missing_ok=True)
            del self.exhibits[name]
        self._remember()

    def _files(self, name: str) -> list[Path]:
        kinds = [("pictures", "png"), ("thumbnails", "webp"), ("pages", "html")]
        return [self.folder / folder / f"{name}.{suffix}" for folder, suffix in kinds]

    def _refresh(self, name: str, scene: Scene) -> bool:
        key = hashlib.sha256(f"{version('ifsrender')}\n{dump(scene)}".encode()).hexdigest()
        picture, thumbnail, _ = self._files(name)
        known = self.exhibits.get(name)
        if known and known.key == key and picture.is_file() and thumbnail.is_file():
            return False
        from ifsrender.analysis.whole import whole_sets  # an unchanged gallery does without Numba
        from ifsrender.rendering.renderer import Renderer
        from ifsrender.rendering.subjects import subject_of

        subject = subject_of(scene)
        result = Renderer(self.threads).render(scene, subject)
        small = result.thumbnail(_THUMBNAIL_SIDE)
        whole = whole_sets(scene, subject.compiled)
        dimension = whole.dimension(self.threads)._asdict() if whole else None
        if self.exhibits.pop(name, None):  # a stop halfway must not leave the old key on new files
            self._remember()
        result.save(picture)
        WEBP.write_thumbnail(thumbnail, small)
        self.exhibits[name] = Exhibit(key, list(result.printed.shape[1::-1]), dimension)
        self._remember()
        return True

    def _page(self, name: str, scene: Scene) -> dict[str, Any]:
        source = source_text(scene) or readable(scene)
        *ground, alpha = rgba(scene.image.background)
        return asdict(self.exhibits[name]) | {
            "name": name,
            "title": scene.title or name,
            "description": scene.description,
            "ground": hex_color(ground) if alpha == 1 else None,
            "file": file_name(scene),
            "source": source if len(source) < _LONGEST_SOURCE else source[:_LONGEST_SOURCE] + "\n…",
        }

    def _fill(self, name: str, template: str, **values: Any) -> None:
        self._write(name, self.templates.get_template(template).render(site=self.title, **values))

    def _write(self, name: str, text: str) -> None:
        """Only if it differs, so that a sync or a commit of the site sees only real changes."""
        path, content = self.folder / name, text.encode(errors="replace")
        if not (path.is_file() and path.read_bytes() == content):
            with writing(path) as file:
                file.write(content)

    def _remember(self) -> None:
        scenes = {name: asdict(exhibit) for name, exhibit in sorted(self.exhibits.items())}
        self._write(MANIFEST, json.dumps({"version": MANIFEST_VERSION, "scenes": scenes}, indent=1))

    def _remembered(self) -> dict[str, Exhibit]:
        """It only saves work, so one that cannot be read counts as empty."""
        try:
            manifest = json.loads((self.folder / MANIFEST).read_bytes())
            scenes = manifest["scenes"] if manifest["version"] == MANIFEST_VERSION else {}
            return {
                name: Exhibit(**each) for name, each in scenes.items() if Path(name).name == name
            }
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return {}
