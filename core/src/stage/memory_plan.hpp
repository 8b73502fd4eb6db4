#pragma once

#include <vector>

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"
#include "system/resources.hpp"

namespace affray {

/// The memory that a run will need, added up before it is taken. Each step throws an InputError if the run will not
/// fit, naming the section of the manifest that asks for most.
class MemoryPlan {
 public:
  /// Measures what is in use and what is left, so it comes after the plugins have read their files.
  explicit MemoryPlan(const Manifest& manifest);

  void add_gas(const Grid& grid, const ModelInfo& model, const std::vector<Opacity*>& opacities);
  void add_solver(double bytes);

  /// Of the whole process.
  double peak() const { return in_use_ + needed(); }
  double limit() const { return in_use_ + available_.bytes; }

 private:
  double needed() const;
  void check() const;

  const Manifest& manifest_;
  double in_use_ = resident_memory();
  MemoryLimit available_ = available_memory();
  double nodes_ = 0;
  double images_ = 0;
  /// With the images.
  double spectra_ = 0;
  double gas_ = 0;
  double opacities_ = 0;
  double solver_ = 0;
  double stored_gas_ = 0;
};

}  // namespace affray
