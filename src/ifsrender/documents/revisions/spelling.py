"""New values as text on one line, in YAML, JSON or TOML."""

import re
from dataclasses import dataclass
from typing import Any, Literal

_NUMBER = re.compile(r"-?[0-9]{1,18}(?:\.[0-9]+)?")
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_PLAIN = re.compile(r"(?!- |-$|---|(?:null|Null|NULL)$)[\w(.+/−-][^][{},:#?]*(?<! )")  # in YAML
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def as_text(value: Any) -> Any:
    """The value with every scalar as text, which is how YAML is read."""
    match value:
        case dict():
            return {key: as_text(each) for key, each in value.items()}
        case list() | tuple():
            return [as_text(each) for each in value]
        case bool():
            return str(value).lower()
    return None if value is None else str(value)


@dataclass(frozen=True)
class Spelling:
    """How a file writes its values."""

    language: Literal["yaml", "json", "toml"]
    padding: str = ""  # inside braces

    def value(self, value: Any, quote: str = "") -> str:
        """`quote` is the mark that the value before it had, if any."""
        match value:
            case dict():
                pairs = ", ".join(self.pair(key, each) for key, each in value.items())
                return f"{{{self.padding}{pairs}{self.padding}}}" if value else "{}"
            case list() | tuple():
                return f"[{', '.join(map(self.value, value))}]"
            case str():
                return self._text(value, quote)
        return "null" if value is None else as_text(value)

    def pair(self, key: str, value: Any) -> str:
        return f"{self.key(key)}{' = ' if self.language == 'toml' else ': '}{self.value(value)}"

    def key(self, key: str) -> str:
        is_bare = {"yaml": _is_plain(key), "json": False, "toml": _BARE_KEY.fullmatch(key)}
        return key if is_bare[self.language] else _quoted(key)

    def _text(self, text: str, quote: str) -> str:
        if _NUMBER.fullmatch(text) and text == str(float(text) if "." in text else int(text)):
            return text  # a number that reads back as it is
        if quote == "'" and "'" not in text and text.isprintable():
            return f"'{text}'"
        is_plain = self.language == "yaml" and quote != '"' and _is_plain(text)
        return text if is_plain else _quoted(text)


def _is_plain(text: str) -> bool:
    is_closed = text.count("(") == text.count(")")
    return bool(_PLAIN.fullmatch(text)) and text.isprintable() and is_closed


def _quoted(text: str) -> str:
    def escaped(letter: str) -> str:
        code = ord(letter)
        by_code = f"\\u{code:04x}" if code < 2**16 else f"\\U{code:08x}"
        return _ESCAPES.get(letter, letter if letter.isprintable() else by_code)

    return f'"{"".join(map(escaped, text))}"'
