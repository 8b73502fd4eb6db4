"""Reads, draws and observes Affray's results, and writes its models."""
from .batch import Member, open_batch
from .files import InputError, InputWarning
from .model import write_model
from .observation import Filter, Sightline, magnitude, read_filter, read_spectrum
from .result import Result, open_result

__all__ = ["Filter", "InputError", "InputWarning", "Member", "Result", "Sightline", "magnitude", "open_batch",
           "open_result", "read_filter", "read_spectrum", "write_model"]
