"""Data files, as people and programs save them."""

from .paths import locate

__all__ = ["locate"]
