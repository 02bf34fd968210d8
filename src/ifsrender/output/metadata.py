"""The texts that a PNG or an EXR carries. Telling such a file from others imports nothing heavy."""

import shutil
import tempfile
from functools import cache
from io import BufferedReader
from pathlib import Path
from typing import Any

METADATA_VERSION = 1
PNG_SIGNATURE, EXR_SIGNATURE = b"\x89PNG", b"\x76\x2f\x31\x01"


def metadata(scene_text: str) -> dict[str, str]:
    return {
        "ifsrender:format": str(METADATA_VERSION),
        "ifsrender:version": own_version(),
        "ifsrender:scene": scene_text,
    }


@cache
def own_version() -> str:
    from importlib.metadata import version  # slow to import

    return version("ifsrender")


def is_picture(file: BufferedReader) -> bool:
    return file.peek(4).startswith((PNG_SIGNATURE, EXR_SIGNATURE))


def read_metadata(file: BufferedReader, name: str) -> dict[str, Any]:
    from ifsrender.output.exr import read_exr_text
    from ifsrender.output.png import read_png_text

    read = read_png_text if file.peek(4).startswith(PNG_SIGNATURE) else read_exr_text
    if Path(name).is_file():
        return read(Path(name))
    with tempfile.TemporaryDirectory() as folder:  # the libraries cannot read a pipe
        with Path(folder, "copy").open("wb") as copy:
            shutil.copyfileobj(file, copy)
        return read(Path(folder, "copy"))
