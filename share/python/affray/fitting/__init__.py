"""Fits a manifest's parameters to observations."""
from .data import ObservedPhotometry, ObservedSpectrum
from .search import fit
from .summary import Fit

__all__ = ["Fit", "ObservedPhotometry", "ObservedSpectrum", "fit"]
