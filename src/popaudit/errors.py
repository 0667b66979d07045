"""The errors that popaudit raises on purpose. The command line turns each into exit code 2."""


class PopauditError(Exception):
    """Something the user can put right; the message says what."""


class InputError(PopauditError):
    """A file that cannot be used. The message names the file, the place and the cause."""

    def __init__(self, file: object, cause: str, place: str = "") -> None:
        super().__init__(f"{file}, {place}: {cause}" if place else f"{file}: {cause}")
        self.file = str(file)
        self.cause = cause
        self.place = place


class SettingsError(PopauditError):
    """A setting or an argument that popaudit does not know, or whose value it cannot use."""
