"""The version of the code that is running."""

from ._requirements import own_version

__version__ = own_version()
