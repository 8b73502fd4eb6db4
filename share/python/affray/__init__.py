"""Reads and draws Affray's results."""
from .result import Images, Result, ResultError, read_result

__all__ = ["Images", "Result", "ResultError", "read_result"]
