"""WebP: lossless for what is rendered."""

from PIL import Image

from ifsrender.output.format import Format, Movie, Name, Still, as_frame
from ifsrender.output.pillow import durations, save, save_frames

_LOSSLESS = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}


class Webp(Format):
    longest_side = 16_383

    def write_movie(self, name: Name, movie: Movie) -> None:
        save_frames(name, movie.frames, durations(movie), loop=int(not movie.loops), **_LOSSLESS)

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo, format="WEBP", quality=95)

    def write_thumbnail(self, name: Name, still: Still) -> None:
        picture = as_frame(still.pixels)
        picture.thumbnail((self.longest_side, self.longest_side))  # a thin strip stays long
        save(name, picture, **_LOSSLESS)


WEBP = Webp()
