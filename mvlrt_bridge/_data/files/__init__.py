"""Data files, as people and programs save them."""

from .paths import locate
from .reading import read_blocks, read_table

__all__ = ["locate", "read_blocks", "read_table"]
