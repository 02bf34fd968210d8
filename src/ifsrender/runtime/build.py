"""Which ifsrender this is. Only the same one is sure to draw the same picture."""

from ifsrender.jit.cache_folder import CACHE_FOLDER
from ifsrender.output.metadata import own_version


def own_build() -> str:
    """The version, with the name of the cache's folder, which has a hash of the source."""
    return f"{own_version()} ({CACHE_FOLDER.name})"
