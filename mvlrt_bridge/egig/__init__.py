"""The functions of Carlos Coelho's R workspace ``EGIG.RData``, under their R names.

``from mvlrt_bridge.egig import *`` stands for ``load("EGIG.RData")``. Each of the 49 acronyms has PDF, CDF,
Pval, Quant, PlotPDF, PlotCDF, PvalData and SetPar. Positions count from 1, None is an omitted argument, and
a float means the decimal that it prints as.

Examples
--------
>>> from mvlrt_bridge.egig import CDFEqMeanVecR, PvalDataNullMeanVecR
>>> print(CDFEqMeanVecR(12, 4, 3, 0.209951))
0.178810535700877
>>> print(PvalDataNullMeanVecR([[1.0], [3.0]], sizes=[2], quiet=True))  # Student's t = 2 on 1 df
0.295167235300867
"""

from ._catalogue import FUNCTIONS as _FUNCTIONS
from ._outcome import PublishedValueWarning

# __init__.pyi, which is generated from the same table, shows these functions to editors and type checkers.
globals().update({name: function.build() for name, function in _FUNCTIONS.items()})

__all__ = ["PublishedValueWarning"]
__all__ += list(_FUNCTIONS)
