"""Exact p-values for multivariate likelihood ratio tests.

The tests on data and the distributions are here. The names of the R workspace ``EGIG.RData`` are in
`mvlrt_bridge.egig`, and `mvlrt_bridge.rbridge` runs that workspace itself.
"""

import lazy_loader

# The public names are listed in __init__.pyi; each module is imported when its name is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
