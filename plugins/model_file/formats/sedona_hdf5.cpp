// Sedona's HDF5 models. The geometry is not recorded: it follows from the rank of rho and the names of the datasets.
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"
#include "homology.hpp"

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

/// The edges of an axis of a spherical grid: listed, or even with the widths in dr.
std::vector<double> spherical_edges(const Hdf5File& file, const Hdf5File::Shape& shape, std::size_t axis,
                                    double first) {
  const std::string dataset = std::array{"r_out", "theta_out", "phi_out"}.at(axis);
  const bool is_listed =
      shape.size() == 1 || !file.has("dr") || (file.has("r_out") && file.has("theta_out") && file.has("phi_out"));
  std::vector<double> edges = is_listed
                                  ? listed_edges(file, dataset, first, shape[axis])
                                  : even_edges(first, first + file.read("dr", {3})[axis] * shape[axis], shape[axis]);
  if (const double end = pi * axis; axis > 0) {
    if (!(std::abs(edges.back() - end) <= 1e-3)) {
      throw InputError(file.place(is_listed ? dataset : "dr"),
                       fmt::format("the angles must end at {:.6g} radians, not at {:g}", end, edges.back()));
    }
    edges.back() = end;
  }
  return checked_edges(file, is_listed ? dataset : "dr", std::move(edges));
}

double inner_radius(const Hdf5File& file) {
  const std::string dataset = file.has("r_min") ? "r_min" : "rmin";
  if (!file.has(dataset) && !file.has("r_out")) {
    return 0;
  }
  const double radius = file.read(dataset, {file.shape(dataset) == Hdf5File::Shape{3} ? 3U : 1U}).front();
  if (radius < 0) {
    throw InputError(file.place(dataset), "is negative");
  }
  return radius;
}

void read_spherical_mesh(const Hdf5File& file, const Hdf5File::Shape& shape, CellModel& model) {
  const std::string flow = shape.size() == 1 ? "v" : "vr";
  const std::vector<double> stored = file.read(flow, shape);
  refuse_if_static(stored, file.place(flow));
  model.mesh = Mesh::shells(homologous_edges(spherical_edges(file, shape, 0, inner_radius(file)), model.time));
  const std::vector<double>& edges = model.mesh.edges[0];
  for (std::size_t shell = 0; shell < shape[0]; ++shell) {
    // In 3D, a cell's velocity may be stored for any place in it.
    const double speed = stored[shell * (stored.size() / shape[0])];
    const bool is_within = shape.size() == 3 && speed >= edges[shell] * (1 - 1e-3) && speed <= edges[shell + 1];
    model.stored_speeds.push_back(is_within ? edges[shell + 1] : speed);
  }
  for (std::size_t axis = 1; axis < shape.size(); ++axis) {
    model.mesh.edges[axis] = spherical_edges(file, shape, axis, 0);
  }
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
  const std::vector<double> speeds = file.read("v" + letter, shape);
  const double stored = std::ranges::max(speeds);
  if (edges[edges.size() - 2] > 0 || speeds.size() == 1) {
    refuse_if_static({&stored, 1}, file.place("v" + letter));
  }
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
  const Hdf5File::Shape shape = file.shape("rho");
  if (shape.empty() || shape.size() > 3) {
    throw InputError(file.place("rho"), fmt::format("must have one to three axes, but has {}", shape.size()));
  }
  std::array<std::size_t, 3> counts{1, 1, 1};
  std::ranges::copy(shape, counts.begin());
  const std::size_t cells = checked_size(counts, file.place("rho"));

  const std::vector<Species> species = read_species(file);
  Hdf5File::Shape with_species = shape;
  with_species.push_back(species.size());
  file.require_shape("comp", with_species);

  const auto along = [&](std::size_t axis) { return straight_edges(file, shape, axis, model.time); };
  if (shape.size() == 2) {
    model.mesh = Mesh::rings(along(0), along(1));
  } else if (shape.size() == 1 || file.has("r_out") || file.has("vr")) {
    read_spherical_mesh(file, shape, model);
  } else {
    model.mesh = {Mesh::Shape::cartesian, {along(0), along(1), along(2)}};
    model.mesh.snap_to_cube();
  }
  file.read_gas("rho", "temp", model);
  CompositionBuilder composition;
  file.read_fractions("comp", with_species, species, model, composition, shape.size() == 1);
  model.composition = composition.finish(cells, Elements::exclude_isotopes);
  return model;
}

}  // namespace affray::model_file
