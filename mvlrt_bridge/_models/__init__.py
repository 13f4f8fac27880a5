"""Fitting a model: from a formula and rows to the roots of its sums of squares."""
