#include "layers.hpp"

#include <algorithm>
#include <numeric>

#include "affray/decay.hpp"

namespace affray::toy_ia {
namespace {

struct Ingredient {
  Species species;
  LayerShares fraction;
};

// Round figures typical of delayed detonations, at the time of the explosion. The outer layers hold roughly solar
// amounts of the metals that were not made in them. Each column sums to one.
// clang-format off
constexpr std::array<Ingredient, 14> recipe{{
    //                          stable iron  nickel  silicon  oxygen    unburnt
    {nickel56_chain.parent,    {0,           1,      0,       0,        0}},
    {nickel56_chain.daughter,  {0,           0,      0,       0,        0}},
    {nickel56_chain.product,   {0.7,         0,      0.02,    0.0013,   0.0013}},
    {{6, 0},  /* C  */         {0,           0,      0,       0.01,     0.48}},
    {{8, 0},  /* O  */         {0,           0,      0.02,    0.667,    0.50}},
    {{10, 0}, /* Ne */         {0,           0,      0,       0.00938,  0.01673}},
    {{11, 0}, /* Na */         {0,           0,      0,       0.0002,   0.00003}},
    {{12, 0}, /* Mg */         {0,           0,      0.0095,  0.10,     0.0007}},
    {{14, 0}, /* Si */         {0,           0,      0.57,    0.17,     0.0007}},
    {{16, 0}, /* S  */         {0,           0,      0.33,    0.04,     0.0003}},
    {{20, 0}, /* Ca */         {0,           0,      0.05,    0.002,    0.000147}},
    {{22, 0}, /* Ti */         {0,           0,      0.00003, 0.00001,  0.000003}},
    {{24, 0}, /* Cr */         {0.02,        0,      0.0003,  0.00004,  0.00002}},
    {{28, 0}, /* Ni */         {0.28,        0,      0.00017, 0.00007,  0.00007}},
}};
// clang-format on

/// Rises from 0 to 1, antisymmetrically about `boundary` and wholly between the centre and the surface.
double beyond(double boundary, double mass_coordinate) {
  const double half_width = 0.45 * std::min(boundary, 1 - boundary);
  if (std::abs(mass_coordinate - boundary) >= half_width) {
    return mass_coordinate >= boundary ? 1 : 0;
  }
  const double u = (mass_coordinate - boundary) / half_width;
  return 0.5 + u * (3 - u * u) / 4;
}

}  // namespace

Stratification::Stratification(double stable_iron_share, double nickel_share) {
  const double iron_group = stable_iron_share + nickel_share;
  boundaries_ = {stable_iron_share, iron_group, std::lerp(iron_group, 1.0, 0.62), std::lerp(iron_group, 1.0, 0.9)};
}

LayerShares Stratification::at(double mass_coordinate) const {
  LayerShares shares{};
  double left = 1;
  for (std::size_t layer = 0; layer < boundaries_.size(); ++layer) {
    const double further_out = std::min(left, beyond(boundaries_[layer], mass_coordinate));
    shares[layer] = left - further_out;
    left = further_out;
  }
  shares.back() = left;
  return shares;
}

Composition::Composition(double time) {
  for (const Ingredient& ingredient : recipe) {
    fractions_.push_back(ingredient.fraction);
  }
  const DecayChain::Shares decayed = nickel56_chain.after(time);
  fractions_[0][nickel] = decayed.parent_left;
  fractions_[1][nickel] = decayed.parent_as_daughter;
  fractions_[2][nickel] = std::max(0.0, 1 - decayed.parent_left - decayed.parent_as_daughter);
}

std::vector<Species> Composition::species() {
  std::vector<Species> list(recipe.size());
  std::ranges::transform(recipe, list.begin(), &Ingredient::species);
  return list;
}

void Composition::mix(const LayerShares& shares, std::span<float> mass_fraction) const {
  for (std::size_t s = 0; s < fractions_.size(); ++s) {
    mass_fraction[s] +=
        static_cast<float>(std::inner_product(shares.begin(), shares.end(), fractions_[s].begin(), 0.0));
  }
}

}  // namespace affray::toy_ia
