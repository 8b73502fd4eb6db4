// Photoionisation as a comb of narrow lines, each of which ends on free electrons of one energy.
//
// The free electrons count as one more group of levels, whose Boltzmann law is Maxwell's. The lines' emission is then
// recombination by Milne's relation, and their collisions are ionisation in Seaton's approximation.
#pragma once

#include <span>
#include <vector>

#include "cmfgen_files.hpp"

namespace affray::nlte {

struct Tooth {
  double wavenumber;
  double strength;  ///< c g σ Δ ln λ
};

/// Kramers's cross section with Seaton's (1960) Gaunt factor, for a level bound by so many 1/cm, at `u` times its
/// threshold's frequency.
double hydrogenic_cross_section(double binding, int charge, double u);

/// The teeth lie at odd multiples of half the `spacing` in ln λ, so that a bin of twice that holds two of each comb.
/// `tabulated` are the cross sections that a table gives for this level; without any it is hydrogenic.
std::vector<Tooth> comb_of(double binding, double weight, int charge,
                           std::span<const TabulatedIon::CrossSection> tabulated, double spacing);

}  // namespace affray::nlte
