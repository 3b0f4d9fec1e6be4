"""Exceptions and warnings. Each exception is also the built-in one that Python would raise."""


class EklError(Exception):
    """The base of ekl's exceptions. A failed call changes nothing, but a run keeps its steps."""


class ArgumentError(EklError, ValueError):
    """One value is wrong."""


class ArgumentTypeError(ArgumentError, TypeError):
    """A value is of the wrong kind, or a keyword is unknown."""


class SetupError(EklError, ValueError):
    """The values contradict each other, as in a charged box."""


class UnsupportedError(EklError, NotImplementedError):
    """The method or this build cannot do what was asked."""


class OutOfMemoryError(EklError, MemoryError):
    """The system does not fit into memory."""


class UnstableError(EklError, RuntimeError):
    """The time step is too long, or the run blew up."""


class ConvergenceError(EklError, RuntimeError):
    """An iteration did not reach its tolerance."""


class FileError(EklError, OSError):
    """The operating system refused to read or write."""


class FormatError(EklError, ValueError):
    """A file is damaged, foreign or from a newer release."""


class CancelledError(EklError, RuntimeError):
    """A progress function stopped the run, in a state from which it can go on."""


class ClosedError(EklError, ValueError):
    """The object was used after `close`."""


class BusyError(EklError, RuntimeError):
    """A progress function or a signal handler tried to change a system that is running."""


class EklWarning(UserWarning):
    """The run goes on, but its results may not be what you want."""
