"""The errors that reach a user as one short message and an exit status."""


class TconError(Exception):
    """A failure whose message names the cause and the remedy."""

    exit_status = 1


class InputError(TconError):
    """A file or a setting cannot be used."""

    exit_status = 2


class ToolError(TconError):
    """A tool is missing or failed."""

    exit_status = 3
