"""Revisions to text."""

from collections.abc import Iterable
from functools import reduce

import tomli_w
import yaml

from ifsrender.documents.revisions.kinds import Revision, applied
from ifsrender.documents.toml import read_toml
from ifsrender.documents.yaml import read_yaml


def revised(text: str, kind: str, revisions: Iterable[Revision]) -> str:
    """The "yaml" or "toml" text after each revision in turn. Raises `SceneError`."""
    read = read_toml if kind == "toml" else read_yaml
    data = reduce(applied, revisions, read(text, "the scene").data)
    return tomli_w.dumps(data) if kind == "toml" else yaml.safe_dump(data, sort_keys=False)
