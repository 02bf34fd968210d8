"""The text of a scene while it is edited: its history, and how it stands to the file's."""

_MOST_KEPT = 2**27  # characters, of all the texts that can be gone back to


class WorkingCopy:
    """A scene's text in `kind`, which is "yaml" or "toml". Texts are compared, and never times."""

    def __init__(self, kind: str, text: str) -> None:
        self.kind = kind
        self.text = text
        self.in_file: str | None = text  # None if the file is missing, or holds no such scene
        self._base = text  # the file's, when the edits began
        self._earlier: list[str] = []
        self._later: list[str] = []

    @property
    def is_edited(self) -> bool:
        """Whether it has work that would be lost with it."""
        return self.text not in (self._base, self.in_file)

    @property
    def has_conflict(self) -> bool:
        """Whether the file has gone another way. Undoing the edits does not settle that."""
        return self.in_file not in (self._base, self.text, None)

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def change(self, text: str) -> None:
        """Go on to this text, as a step of undo."""
        if text != self.text:
            self._earlier.append(self.text)
            self._later.clear()
            self.text = text
            most_steps = max(1, _MOST_KEPT // (len(text) + 1))
            del self._earlier[:-most_steps]

    def amend(self, start: str, text: str) -> None:
        """Go on to `text` in one step from `start`, in place of any step taken from there.

        So a whole drag is one step of undo, and a drag that ends where it began is none.
        """
        if self.text != start:
            self.text = self._earlier.pop()
        self.change(text)

    def undo(self) -> None:
        self._move(self._earlier, self._later)

    def redo(self) -> None:
        self._move(self._later, self._earlier)

    def follow(self, in_file: str | None) -> None:
        """Note what the file holds now, and take it unless that would lose edits."""
        self.in_file = in_file
        if not self.is_edited:
            self.take_file()

    def take_file(self) -> None:
        """Go on from the file's text. If there was any edit, undo goes back to it."""
        if self.in_file is None:
            return
        if self._earlier or self._later:
            self.change(self.in_file)
        self.text = self._base = self.in_file

    def _move(self, source: list[str], target: list[str]) -> None:
        """Take the last text of one history, and leave the present one in the other."""
        if source:
            target.append(self.text)
            self.text = source.pop()
            if self.text == self.in_file:
                self._base = self.text
