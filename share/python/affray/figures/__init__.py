"""Draws results. Each draw_ function fills axes that the caller owns."""
from .angles import draw_lines_by_angle, draw_magnitudes_by_angle, draw_peaks_by_angle
from .gas import draw_images, draw_line_depths, draw_profile, draw_slices
from .light_curves import draw_account, draw_bands, draw_bolometric, draw_lines
from .polarisation import Sky, draw_polarisation, draw_polarisation_map, draw_qu_planes, polarised_views
from .sequence import draw_sequence
from .spectra import draw_comparison, draw_convergence, draw_observed, draw_shares, draw_spectra, mark_lines
from .views import views_of

__all__ = ["Sky", "draw_account", "draw_bands", "draw_bolometric", "draw_comparison", "draw_convergence", "draw_images",
           "draw_line_depths", "draw_lines", "draw_lines_by_angle", "draw_magnitudes_by_angle", "draw_observed",
           "draw_peaks_by_angle", "draw_polarisation", "draw_polarisation_map", "draw_profile", "draw_qu_planes",
           "draw_sequence", "draw_shares", "draw_slices", "draw_spectra", "mark_lines", "polarised_views", "views_of"]
