"""The ``mvlrt`` command."""
