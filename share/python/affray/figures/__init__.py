"""Draws results. Each draw_ function fills axes that the caller owns."""
from .gas import draw_images, draw_slices
from .spectra import draw_comparison, draw_convergence, draw_observed, draw_shares, draw_spectra, mark_lines

__all__ = ["draw_comparison", "draw_convergence", "draw_images", "draw_observed", "draw_shares", "draw_slices",
           "draw_spectra", "mark_lines"]
