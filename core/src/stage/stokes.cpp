#include "stage/stokes.hpp"

#include "affray/polarisation.hpp"

namespace affray {

Stokes split_off_stokes(std::vector<double>& rows) {
  const std::size_t size = rows.size() / stokes_rows;
  Stokes stokes{std::vector<double>(size), std::vector<double>(size)};
  for (std::size_t i = 0; i < size; ++i) {
    stokes.q[i] = rows[size + i] - rows[i];
    stokes.u[i] = rows[2 * size + i] - rows[i];
  }
  rows.resize(size);
  return stokes;
}

}  // namespace affray
