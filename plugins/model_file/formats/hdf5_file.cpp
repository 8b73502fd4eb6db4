#include "formats/hdf5_file.hpp"

#include <H5Cpp.h>
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "affray/text_input.hpp"
#include "formats/units.hpp"

namespace affray::model_file {
namespace {

constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
constexpr double most_values = 8.0 * most_cells;

std::string bracketed(const Hdf5File::Shape& numbers) {
  std::string text;
  for (const std::size_t number : numbers) {
    text += fmt::format("{}{}", text.empty() ? "" : ", ", number);
  }
  return "[" + text + "]";
}

/// The indices of the value at `offset`, as the user would write them.
std::string indices_of(std::size_t offset, const Hdf5File::Shape& shape) {
  Hdf5File::Shape indices(shape.size());
  for (std::size_t axis = shape.size(); axis-- > 0; offset /= shape[axis]) {
    indices[axis] = offset % shape[axis];
  }
  return bracketed(indices);
}

}  // namespace

template <class Action>
auto Hdf5File::guarded(const std::string& name, const Action& action) const {
  try {
    return action();
  } catch (const H5::Exception& error) {
    throw InputError(place(name),
                     fmt::format("cannot be read ({}); the file may be truncated or damaged", error.getDetailMsg()));
  }
}

bool Hdf5File::is_hdf5(const std::filesystem::path& path) {
  H5::Exception::dontPrint();
  return read_bytes(path, signature.size()) == signature || H5Fis_hdf5(path.c_str()) > 0;
}

Hdf5File::Hdf5File(const std::filesystem::path& path, std::optional<bool> normalise)
    : path_(path.string()), normalise_(normalise) {
  file_ = guarded("", [&] {
    // Locks fail on some cluster file systems, and a reader needs none.
    const H5::FileAccPropList access;
    H5Pset_file_locking(access.getId(), false, true);
    std::string name = path_;
    if (H5Fis_hdf5(path.c_str()) <= 0) {
      // An archive is opened in memory, under a name that no file can have.
      std::string image = read_bytes(path);
      access.setCore(image.size(), false);
      H5Pset_file_image(access.getId(), image.data(), image.size());
      name += "/unpacked";
    }
    return std::make_unique<H5::H5File>(name, H5F_ACC_RDONLY, H5::FileCreatPropList::DEFAULT, access);
  });
}

Hdf5File::~Hdf5File() = default;

bool Hdf5File::has(const std::string& name) const {
  return guarded(name, [&] { return file_->nameExists(name); });
}

std::vector<std::string> Hdf5File::members(const std::string& group) const {
  return guarded(group, [&] {
    if (file_->childObjType(group) != H5O_TYPE_GROUP) {
      throw InputError(place(group), "must be a group");
    }
    const H5::Group opened = file_->openGroup(group);
    std::vector<std::string> names(opened.getNumObjs());
    for (std::size_t i = 0; i < names.size(); ++i) {
      names[i] = opened.getObjnameByIdx(i);
    }
    return names;
  });
}

std::optional<double> Hdf5File::root_attribute(const std::string& name) const {
  return guarded(name, [&]() -> std::optional<double> {
    if (!file_->attrExists(name)) {
      return std::nullopt;
    }
    const H5::Attribute attribute = file_->openAttribute(name);
    if (attribute.getSpace().getSimpleExtentNpoints() != 1 || attribute.getTypeClass() == H5T_STRING) {
      throw InputError(place(name), "must be a single number");
    }
    double value = 0;
    attribute.read(H5::PredType::NATIVE_DOUBLE, &value);
    return value;
  });
}

Hdf5File::Shape Hdf5File::shape(const std::string& dataset) const {
  if (!has(dataset)) {
    throw InputError(place(dataset), "the dataset is missing");
  }
  return guarded(dataset, [&] {
    const H5::DataSpace space = file_->openDataSet(dataset).getSpace();
    std::vector<hsize_t> lengths(space.getSimpleExtentNdims());
    space.getSimpleExtentDims(lengths.data());
    return Shape(lengths.begin(), lengths.end());
  });
}

void Hdf5File::require_shape(const std::string& dataset, const Shape& expected) const {
  const Shape found = shape(dataset);
  if (found != expected && !(found.empty() && expected == Shape{1})) {
    throw InputError(place(dataset), fmt::format("has the shape {}, not {}", bracketed(found), bracketed(expected)));
  }
  double count = 1;
  for (const std::size_t length : expected) {
    count *= length;
  }
  if (count > most_values) {
    throw InputError(place(dataset), fmt::format("holds {:g} values, more than the limit of {:g}", count, most_values));
  }
}

std::vector<double> Hdf5File::read(const std::string& dataset, const Shape& expected, Dimension dimension) const {
  require_shape(dataset, expected);
  return guarded(dataset, [&] {
    const H5::DataSet opened = file_->openDataSet(dataset);
    if (opened.getTypeClass() != H5T_FLOAT && opened.getTypeClass() != H5T_INTEGER) {
      throw InputError(place(dataset), "must hold numbers");
    }
    std::vector<double> values(std::accumulate(expected.begin(), expected.end(), std::size_t{1}, std::multiplies()));
    opened.read(values.data(), H5::PredType::NATIVE_DOUBLE);
    if (dimension != Dimension::none && opened.attrExists("unit")) {
      const H5::Attribute attribute = opened.openAttribute("unit");
      if (attribute.getSpace().getSimpleExtentNpoints() != 1 || attribute.getTypeClass() != H5T_STRING) {
        throw InputError(place(dataset), "its unit attribute must be a single string");
      }
      std::string unit;
      attribute.read(attribute.getStrType(), unit);
      const double size = unit_size(unit, dimension, place(dataset));
      for (double& value : values) {
        value *= size;
      }
    }
    return values;
  });
}

double Hdf5File::scalar(const std::string& dataset, Dimension dimension) const {
  const double value = read(dataset, {1}, dimension).front();
  if (!std::isfinite(value)) {
    throw InputError(place(dataset), "is not finite");
  }
  return value;
}

void Hdf5File::read_gas(const std::string& density, const std::string& temperature, CellModel& model) const {
  const Shape cells = shape(density);
  const auto check = [&](const std::string& dataset, std::size_t cell, double value) {
    if (!(value >= 0 && std::isfinite(value))) {
      throw InputError(place(dataset), fmt::format("the value at {} is {} ({:g})", indices_of(cell, cells),
                                                   value < 0 ? "negative" : "not finite", value));
    }
  };
  if (has(temperature)) {
    require_shape(temperature, cells);
  }
  if (guarded(density, [&] {
        const H5::DataSet opened = file_->openDataSet(density);
        const H5::DSetCreatPropList creation = opened.getCreatePlist();
        return opened.getStorageSize() == 0 && creation.getLayout() != H5D_VIRTUAL &&
               creation.isFillValueDefined() != H5D_FILL_VALUE_USER_DEFINED;
      })) {
    throw InputError(place(density), "was never written: the model holds no gas");
  }
  model.density = read(density, cells, Dimension::density);
  for (std::size_t cell = 0; cell < model.density.size(); ++cell) {
    check(density, cell, model.density[cell]);
  }
  if (has(temperature)) {
    model.temperature = read(temperature, cells, Dimension::temperature);
  }
  // Converters often leave 0/0 in empty cells.
  for (std::size_t cell = 0; cell < model.temperature.size(); ++cell) {
    model.temperature[cell] = model.density[cell] > 0 ? model.temperature[cell] : 0;
    check(temperature, cell, model.temperature[cell]);
  }
}

void Hdf5File::read_fractions(const std::string& dataset, const Shape& expected, const std::vector<Species>& species,
                              const CellModel& model, CompositionBuilder& composition, bool is_rescaled) const {
  const std::vector<double> values = read(dataset, expected);
  for (std::size_t s = 0; s < species.size(); ++s) {
    CompositionBuilder::Column& column = composition.column_for(species[s]);
    for (std::size_t cell = 0; cell < model.density.size(); ++cell) {
      const std::size_t offset = cell * species.size() + s;
      const auto fraction =
          as_mass_fraction(model.density[cell] > 0 ? values[offset] : 0, normalise_.value_or(is_rescaled));
      if (!fraction) {
        throw InputError(place(dataset), fmt::format("the value at {} is {:g}, outside 0 to 1",
                                                     indices_of(offset, expected), values[offset]));
      }
      CompositionBuilder::add(column, cell, *fraction);
    }
  }
}

}  // namespace affray::model_file
