"""Draws results. Each draw_ function fills axes that the caller owns."""
from .angles import draw_lines_by_angle, draw_magnitudes_by_angle, draw_peaks_by_angle
from .gas import draw_images, draw_slices
from .light_curves import draw_account, draw_bands, draw_bolometric, draw_lines
from .sequence import draw_sequence
from .spectra import draw_comparison, draw_convergence, draw_observed, draw_shares, draw_spectra, mark_lines
from .views import views_of

__all__ = ["draw_account", "draw_bands", "draw_bolometric", "draw_comparison", "draw_convergence", "draw_images",
           "draw_lines", "draw_lines_by_angle", "draw_magnitudes_by_angle", "draw_observed", "draw_peaks_by_angle",
           "draw_sequence", "draw_shares", "draw_slices", "draw_spectra", "mark_lines", "views_of"]
