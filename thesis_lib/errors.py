"""Errors that the user can mend. The command line prints them without a traceback."""


class ThesisError(Exception):
    """Base class; the message names the cause and the remedy."""


class DataError(ThesisError, ValueError):
    """A data file is unreadable, or a request does not fit the data set."""


class DataUnavailable(ThesisError, FileNotFoundError):
    """A data file is not at hand and cannot be downloaded."""


class UsageError(ThesisError, ValueError):
    """A notebook, parameter or option was named or typed wrongly."""


class NotebookFailed(ThesisError, RuntimeError):
    """A cell raised an error, or its kernel died."""


class OutputBlocked(ThesisError, OSError):
    """An output could not be put in place, so none was."""
