"""What reading and writing raise. The text of each error is the whole message for the user."""


class FileError(Exception):
    """A file could not be read or written."""


class Unclear(FileError):
    """A file can be read in several ways, and an option would settle which."""
