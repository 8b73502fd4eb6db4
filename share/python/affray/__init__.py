"""Runs and fits Affray's models, and reads, draws and observes its results."""
from .arrays import BatchArrays, batch_arrays
from .bands import bundled_band
from .batch import Member, open_batch
from .curves.photometry import read_photometry
from .curves.spectropolarimetry import read_polarisation
from .engine import run
from .files import InputError, InputWarning
from .fitting import Fit, ObservedPhotometry, ObservedSpectrum, fit
from .lines import Feature, measure_line
from .model import Model, write_model
from .model_reader import read_model
from .observation import Filter, Sightline, magnitude, read_filter, read_spectrum
from .peaks import Peak, find_peak
from .photometer import Photometer
from .polarisation import Interstellar, Polarisation, polarisation_of
from .result import Result, open_result

__all__ = ["BatchArrays", "Feature", "Filter", "Fit", "InputError", "InputWarning", "Interstellar", "Member", "Model",
           "ObservedPhotometry", "ObservedSpectrum", "Peak", "Photometer", "Polarisation", "Result", "Sightline",
           "batch_arrays", "bundled_band", "find_peak", "fit", "magnitude", "measure_line", "open_batch",
           "open_result", "polarisation_of", "read_filter", "read_model", "read_photometry", "read_polarisation",
           "read_spectrum", "run", "write_model"]
