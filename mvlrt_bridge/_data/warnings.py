"""The warning that the data layer gives."""


class DataWarning(UserWarning):
    """The result stands, but something about the data deserves a look: dropped rows, an ID column."""
