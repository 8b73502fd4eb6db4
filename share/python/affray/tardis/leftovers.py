"""Says why the keys of a configuration that were not used have no counterpart."""
import difflib
from collections import defaultdict

from .config import Section

# By what follows "no counterpart, since".
REASONS = {
    "Affray's solvers use no packets, and have their own tolerances and --threads":
        ["montecarlo." + key for key in
         "seed no_of_packets last_no_of_packets no_of_virtual_packets virtual_spectrum_spawn_range iterations "
         "convergence_strategy nthreads tracking debug_packets logger_buffer single_packet_seed "
         "black_body_sampling".split()] + ["spectrum.method", "spectrum.integrated", "spectrum.virtual"],
    "Affray always follows the Doppler shift and the aberration in full": ["montecarlo.enable_full_relativity"],
    "Affray's flow is always homologous": ["montecarlo.enable_nonhomologous_expansion", "model.structure.radius"],
    "Affray's core absorbs all light that returns to it":
        ["montecarlo.enable_reflective_inner_boundary", "montecarlo.inner_boundary_albedo"],
    "opacity_nlte always solves for the level populations and the fluorescence in the radiation field":
        ["plasma." + key for key in "excitation radiative_rates_type line_interaction_type nlte "
                                    "nlte_excitation_species nlte_solver w_epsilon".split()],
    "the ionisation is that of opacity_nlte for all elements":
        ["plasma." + key for key in "delta_treatment helium_treatment nlte_ionization_species continuum_interaction "
                                    "heating_rate_data_file".split()],
    "source_photosphere starts the gas from the core's temperature": ["plasma.initial_t_rad"],
    "lines and electrons always scatter in opacity_nlte":
        ["plasma.disable_electron_scattering", "plasma.disable_line_scattering"],
    "the luminosity is taken for that of all wavelengths; raise it if the range leaves out much":
        ["supernova.luminosity_wavelength_start", "supernova.luminosity_wavelength_end"],
    "a result holds luminosities; 'affray plot' takes a --distance": ["supernova.distance"],
    "the log is set by --verbose and --quiet": ["debug"],
    "a run keeps its own checkpoints": ["checkpoint"],
}
REASON_OF = {path: reason for reason, paths in REASONS.items() for path in paths}
# Beside those, for telling a misspelt key from an unknown one.
OPTIONAL_KEYS = ["plasma.link_t_rad_t_electron", "model.structure.v_inner_boundary", "model.structure.v_outer_boundary",
                 "model.structure.density.time_0", "model.abundances.model_isotope_time_0", "plasma.initial_t_inner"]


def describe_leftovers(config: Section) -> list[str]:
    explained: dict[str, list[str]] = defaultdict(list)
    unknown = []
    for section, key in config.unused():
        path = section.path_of(key)
        if path in REASON_OF:
            explained[REASON_OF[path]].append(path)
        elif "csvy_model" in config and path.startswith("model."):
            explained["csvy_model gives the model"].append(path)
        else:
            close = difflib.get_close_matches(path, [*REASON_OF, *OPTIONAL_KEYS], n=1, cutoff=0.9)
            unknown.append(f"{section.place(key)}: is left out, since the importer does not know it here"
                           + "".join(f"; did you mean {other}?" for other in close))
    return [f"{config.file}: {', '.join(paths)}: no counterpart, since {reason}"
            for reason, paths in explained.items()] + unknown
