#include "rays.hpp"

#include <algorithm>
#include <numbers>

#include "characteristic.hpp"

namespace affray::cmf1d {
namespace {

class RayBuilder {
 public:
  RayBuilder(const Shells& shells, double bin_width, bool ends_only)
      : shells_(shells), bin_width_(bin_width), ends_only_(ends_only) {}

  RaySet build(RayCounts counts) {
    set_.volumes.resize(shells_.faces());
    for (const Sightline& line : across_disc(shells_, counts)) {
      // Each ray's photons sit elsewhere in their bins, so that together they cross bin edges in every shell.
      phase_ = std::fmod(phase_ + std::numbers::phi, 1.0);
      if (line.impact < shells_.core()) {
        add_beam({line.impact, 0, line.weight});
      }
      add_beam(line);
    }
    find_reach();
    return std::move(set_);
  }

 private:
  void add_beam(const Sightline& line) {
    const Characteristic path(line.impact, shells_.beta_per_radius);
    Beam beam{.pieces = {set_.pieces.size(), 0},
              .turn = set_.pieces.size(),
              .from_core = starts_on_core(path, shells_, line.z_end),
              .core_cosine = path.cosine(path.crossing(shells_.core())),
              .area = line.z_end > 0 ? line.weight : 0};
    enters_bin_ = false;
    for (const Span& span : trace(path, shells_, line.z_end)) {
      const bool turned = span.z_from >= path.turning_point();
      if (turned == ends_only_) {
        add_shifting(path, span, line.weight);
      } else if (turned) {
        add_piece(path, span, line.weight, 0);
      }
      beam.turn = turned ? beam.turn : set_.pieces.size();
    }
    beam.pieces.end = set_.pieces.size();
    if (bin_width_ > 0) {
      beam.exit_offset = phase_ - bin_at(path, path.crossing(shells_.surface()));
    }
    set_.beams.push_back(beam);
  }

  double bin_at(const Characteristic& path, double z) const {
    return std::floor(path.redshift(z) / bin_width_ + phase_ + 0.5);
  }

  void add_shifting(const Characteristic& path, Span span, double weight) {
    if (bin_width_ == 0) {
      add_piece(path, span, weight, std::abs(path.redshift(span.z_to) - path.redshift(span.z_from)));
      return;
    }
    const Span whole = span;
    const double first = bin_at(path, whole.z_from);
    const double sense = ends_only_ ? -1 : 1;
    const int crossings = sense * (bin_at(path, whole.z_to) - first);
    for (int i = 0; i < crossings; ++i) {
      const double redshift = (first + sense * (i + 0.5) - phase_) * bin_width_;
      span.z_to = std::clamp(path.place_of(redshift, ends_only_), span.z_from, whole.z_to);
      span.height_to =
          std::lerp(whole.height_from, whole.height_to, (span.z_to - whole.z_from) / (whole.z_to - whole.z_from));
      add_piece(path, span, weight, 0);
      enters_bin_ = true;
      span.z_from = span.z_to;
      span.height_from = span.height_to;
    }
    add_piece(path, {span.shell, span.z_from, whole.z_to, span.height_from, whole.height_to}, weight, 0);
  }

  void add_piece(const Characteristic& path, const Span& span, double weight, double shift) {
    const double length = path.length(span.z_from, span.z_to);
    // dV dμ is proportional to [γ(1 + βμ)]³ p dp ds.
    const auto measure = [&](double z) {
      return static_cast<float>(weight * length / shells_.surface() * std::exp(3 * path.redshift(z)));
    };
    const Piece piece{static_cast<float>(length),
                      static_cast<float>(shift),
                      static_cast<float>(span.height_from),
                      static_cast<float>(span.height_to),
                      measure(span.z_from),
                      measure(span.z_to),
                      static_cast<std::uint32_t>(span.shell),
                      enters_bin_};
    enters_bin_ = false;
    set_.pieces.push_back(piece);
    const double from = piece.measure_from / 2.0;
    const double to = piece.measure_to / 2.0;
    set_.volumes[2 * span.shell] += from * (1.0 - piece.height_from) + to * (1.0 - piece.height_to);
    set_.volumes[2 * span.shell + 1] += from * piece.height_from + to * piece.height_to;
  }

  void find_reach() {
    for (std::size_t shell = 0; shell < shells_.count(); ++shell) {
      set_.reach.push_back({shell, shell + 1});
    }
    const auto widen = [](Range& range, Range other) {
      range = {std::min(range.first, other.first), std::max(range.end, other.end)};
    };
    for (const Beam& beam : set_.beams) {
      Range crossed;
      for (std::size_t i = beam.pieces.first; i < beam.pieces.end; ++i) {
        const Piece& piece = set_.pieces[i];
        const Range here{piece.shell, piece.shell + std::size_t{1}};
        crossed = i == beam.pieces.first || piece.enters_bin ? here : crossed;
        widen(crossed, here);
        widen(set_.reach[piece.shell], crossed);
      }
    }
  }

  const Shells& shells_;
  double bin_width_;
  bool ends_only_;
  double phase_ = 0;
  bool enters_bin_ = false;
  RaySet set_;
};

}  // namespace

RaySet lay_rays(const Shells& shells, RayCounts counts, double bin_width) {
  return RayBuilder(shells, bin_width, false).build(counts);
}

RaySet lay_blueshifting_ends(const Shells& shells, RayCounts counts, double bin_width) {
  return RayBuilder(shells, bin_width, true).build(counts);
}

}  // namespace affray::cmf1d
