"""The exceptions that bevelsim raises on purpose."""


class BevelsimError(Exception):
    """Anything that bevelsim refuses or cannot do. The message names the cause."""


class InputError(BevelsimError, ValueError):
    """A file, argument or design that is missing, misspelt or impossible."""


class MeshError(BevelsimError):
    """The teeth cannot run together as they are assembled or loaded."""


class SolverError(BevelsimError):
    """An iteration did not converge, so there is no result."""


class RangeWarning(UserWarning):
    """A formula of `bevelsim.elements` was used outside the range that it holds for."""
