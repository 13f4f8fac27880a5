"""Python calls R: run the published workspace ``EGIG.RData``, and compare its answers with ours.

It needs R, Rmpfr and rpy2; ``mvlrt doctor`` says what is missing and how to install it.
"""

from ._crosscheck import crosscheck
from ._errors import RUnavailableError, WorkspaceError, WorkspaceRefusal, WorkspaceTimeout, WorkspaceWarning
from ._workspace import Reply, Workspace

__all__ = [
    "RUnavailableError",
    "Reply",
    "Workspace",
    "WorkspaceError",
    "WorkspaceRefusal",
    "WorkspaceTimeout",
    "WorkspaceWarning",
    "crosscheck",
]
