"""WebP: lossless for what is rendered."""

from PIL import Image

from ifsrender.output.format import Format, Movie, Name, Still, as_frame
from ifsrender.output.pillow import durations, save, save_frames


class Webp(Format):
    longest_side = 16_383

    def write_movie(self, name: Name, movie: Movie) -> None:
        options = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}
        save_frames(name, movie.frames, durations(movie), loop=int(not movie.loops), **options)

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo, format="WEBP", quality=95)

    def write_thumbnail(self, name: Name, still: Still) -> None:
        """Small enough to be worth slower compression."""
        picture = as_frame(still.pixels)
        picture.thumbnail((self.longest_side, self.longest_side))  # a thin strip stays long
        save(name, picture, format="WEBP", lossless=True)


WEBP = Webp()
