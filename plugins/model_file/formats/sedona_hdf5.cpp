// Sedona's HDF5 models. The geometry is not recorded: it follows from the rank of rho and the names of the datasets.
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

std::vector<double> checked_edges(const Hdf5File& file, const std::string& dataset, std::vector<double> edges) {
  const auto fault =
      std::ranges::adjacent_find(edges, [](double a, double b) { return !(std::isfinite(b - a) && a < b); });
  if (fault != edges.end()) {
    throw InputError(file.place(dataset),
                     fmt::format("edges must rise, but {:g} follows {:g}: the cell has no width", fault[1], fault[0]));
  }
  return edges;
}

std::vector<double> listed_edges(const Hdf5File& file, const std::string& dataset, double first, std::size_t cells) {
  std::vector<double> edges = file.read(dataset, {cells});
  edges.insert(edges.begin(), first);
  return checked_edges(file, dataset, std::move(edges));
}

std::vector<double> angle_edges(const Hdf5File& file, const std::string& dataset, double end, std::size_t cells) {
  std::vector<double> edges = listed_edges(file, dataset, 0, cells);
  if (std::abs(edges.back() - end) > 1e-3) {
    throw InputError(file.place(dataset), fmt::format("must end at {:.6g} radians, not at {:g}", end, edges.back()));
  }
  edges.back() = end;
  return checked_edges(file, dataset, std::move(edges));
}

Mesh spherical_mesh(const Hdf5File& file, const Hdf5File::Shape& shape, double time) {
  const std::string innermost = file.has("r_min") ? "r_min" : "rmin";
  const double first = file.read(innermost, {file.shape(innermost) == Hdf5File::Shape{3} ? 3U : 1U}).front();
  if (first < 0) {
    throw InputError(file.place(innermost), "is negative");
  }
  const std::string flow = shape.size() == 1 ? "v" : "vr";
  const std::vector<double> stored = file.read(flow, shape);
  std::vector<double> speeds(shape[0]);
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    speeds[i] = stored[i * (stored.size() / speeds.size())];
  }
  Mesh mesh =
      Mesh::shells(homologous_edges(listed_edges(file, "r_out", first, shape[0]), speeds, time, file.place(flow)));
  if (shape.size() == 3) {
    mesh.edges[1] = angle_edges(file, "theta_out", pi, shape[1]);
    mesh.edges[2] = angle_edges(file, "phi_out", 2 * pi, shape[2]);
  }
  return mesh;
}

/// The velocity edges of one axis of a cylindrical or Cartesian model.
std::vector<double> straight_edges(const Hdf5File& file, const Hdf5File::Shape& shape, std::size_t axis, double time) {
  const bool is_radius = shape.size() == 2 && axis == 0;
  const std::string letter(1, (shape.size() == 2 ? "xz" : "xyz")[axis]);
  std::vector<double> edges;
  if (file.has(letter + "_out")) {
    edges = listed_edges(file, letter + "_out", file.read("rmin", {shape.size()})[axis], shape[axis]);
  } else {
    const double length = file.read("dr", {shape.size()})[axis] * shape[axis];
    const double first = file.has("rmin") ? file.read("rmin", {shape.size()})[axis] : (is_radius ? 0 : -length / 2);
    edges = checked_edges(file, "dr", even_edges(first, first + length, shape[axis]));
  }
  if (is_radius && edges.front() < 0) {
    throw InputError(file.place("rmin"), "the cylindrical radius starts below zero");
  }
  for (double& edge : edges) {
    edge /= time;
  }
  // Files store a cell's velocity at an edge or at its centre, so any value within the last cell is homologous.
  const double stored = std::ranges::max(file.read("v" + letter, shape));
  const double nearest = std::clamp(stored, edges[edges.size() - 2], edges.back());
  check_homology(nearest == stored ? 1 : nearest / stored, file.place("v" + letter));
  return edges;
}

std::vector<Species> read_species(const Hdf5File& file) {
  const Hdf5File::Shape shape = file.shape("Z");
  const std::vector<double> charges = file.read("Z", {shape.empty() ? 1 : shape[0]});
  const std::vector<double> masses = file.read("A", {charges.size()});
  std::vector<Species> species;
  for (std::size_t s = 0; s < charges.size(); ++s) {
    if (!(charges[s] >= 1 && charges[s] <= 118 && masses[s] >= charges[s] && masses[s] <= 400)) {
      throw InputError(file.place("Z"), fmt::format("Z = {:g} with A = {:g} is not an isotope", charges[s], masses[s]));
    }
    species.push_back({static_cast<int>(charges[s]), static_cast<int>(std::lround(masses[s]))});
  }
  return species;
}

}  // namespace

bool is_sedona_hdf5(const Hdf5File& file) { return file.has("rho") && file.has("time"); }

CellModel read_sedona_hdf5(const Hdf5File& file) {
  CellModel model{"sedona"};
  model.time = file.scalar("time", Dimension::time);
  if (model.time <= 0) {
    throw InputError(file.place("time"),
                     fmt::format("is {:g} s: the model is static, and Affray needs homologous expansion", model.time));
  }
  Hdf5File::Shape shape = file.shape("rho");
  if (shape.empty() || shape.size() > 3) {
    throw InputError(file.place("rho"), fmt::format("must have one to three axes, but has {}", shape.size()));
  }
  std::array<std::size_t, 3> counts{1, 1, 1};
  std::ranges::copy(shape, counts.begin());
  const std::size_t cells = checked_size(counts, file.place("rho"));

  const auto along = [&](std::size_t axis) { return straight_edges(file, shape, axis, model.time); };
  if (shape.size() == 2) {
    model.mesh = Mesh::rings(along(0), along(1));
  } else if (shape.size() == 1 || file.has("r_out")) {
    model.mesh = spherical_mesh(file, shape, model.time);
  } else {
    model.mesh = {Mesh::Shape::cartesian, {along(0), along(1), along(2)}};
    model.mesh.snap_to_cube();
  }
  file.read_gas("rho", "temp", model);

  const std::vector<Species> species = read_species(file);
  shape.push_back(species.size());
  CompositionBuilder composition;
  file.read_fractions("comp", shape, species, model, composition);
  model.composition = composition.finish(cells, Elements::exclude_isotopes);
  return model;
}

}  // namespace affray::model_file
