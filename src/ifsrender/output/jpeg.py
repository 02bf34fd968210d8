"""JPEG, for photographs."""

from PIL import Image

from ifsrender.output.format import Format, Name
from ifsrender.output.pillow import save


class Jpeg(Format):
    longest_side = 65_500

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo.convert("RGB"), format="JPEG", quality=95)


JPEG = Jpeg()
