#include "result/hdf5_file.hpp"

#include <H5Cpp.h>
#include <fmt/core.h>

#include <atomic>

#include "affray/error.hpp"
#include "system/resources.hpp"

namespace affray {
namespace {

// The library's exceptions are not standard ones, so none may leave this file.
template <class Call>
auto writing(const std::string& what, const Call& call) {
  try {
    return call();
  } catch (const H5::Exception& error) {
    throw std::runtime_error(fmt::format("cannot store {} in the result: {}", what, error.getDetailMsg()));
  }
}

template <class Call>
auto reading(const Place& place, const Call& call) {
  try {
    return call();
  } catch (const H5::Exception&) {
    throw InputError(place, place.key.empty() ? "this is not an HDF5 file, or it is damaged or unreadable"
                                              : "this part of the file is missing or damaged");
  }
}

void write_text(const H5::H5Object& object, const std::string& name, const std::string& text) {
  const H5::StrType type(H5::PredType::C_S1, H5T_VARIABLE);
  type.setCset(H5T_CSET_UTF8);
  object.createAttribute(name, type, H5::DataSpace()).write(type, text);
}

void add_dataset(const H5::H5File& file, const std::string& name, const std::string& unit, const H5::PredType& type,
                 const void* values, std::size_t count, const Shape& shape) {
  writing(name, [&] {
    const std::vector<hsize_t> extents(shape.begin(), shape.end());
    const H5::DataSpace space(static_cast<int>(extents.size()), extents.data());
    if (static_cast<std::size_t>(space.getSimpleExtentNpoints()) != count) {
      throw std::logic_error("the values of " + name + " do not fill its shape");
    }
    const H5::LinkCreatPropList links;
    links.setCreateIntermediateGroup(true);
    // Without time stamps, equal results are equal files.
    const H5::DSetCreatPropList creation;
    H5Pset_obj_track_times(creation.getId(), false);
    const H5::DataSet dataset = file.createDataSet(name, type, space, creation, H5::DSetAccPropList::DEFAULT, links);
    if (count > 0) {
      dataset.write(values, type);
    }
    write_text(dataset, "unit", unit);
  });
}

H5::Attribute single_attribute(const H5::H5Object& object, const std::string& name) {
  H5::Attribute attribute = object.openAttribute(name);
  if (attribute.getSpace().getSimpleExtentNpoints() != 1) {
    throw H5::AttributeIException();
  }
  return attribute;
}

}  // namespace

Hdf5Image::Hdf5Image() {
  H5::Exception::dontPrint();
  writing("anything", [&] {
    constexpr std::size_t growth = 1 << 20;
    const H5::FileAccPropList access;
    access.setCore(growth, false);
    // From version 2 on, the library's own choice stamps every group with the time.
    access.setLibverBounds(H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
    // The library tells open files apart by name. This one can exist on no disk.
    static std::atomic<int> images = 0;
    file_ = std::make_unique<H5::H5File>(fmt::format("/dev/null/image-{}", ++images), H5F_ACC_TRUNC,
                                         H5::FileCreatPropList::DEFAULT, access);
  });
}

Hdf5Image::~Hdf5Image() = default;

void Hdf5Image::set_attribute(const std::string& name, int value) {
  const H5::PredType& type = H5::PredType::NATIVE_INT;
  writing(name, [&] { file_->createAttribute(name, type, H5::DataSpace()).write(type, &value); });
}

void Hdf5Image::set_attribute(const std::string& name, const std::string& value) {
  writing(name, [&] { write_text(*file_, name, value); });
}

void Hdf5Image::add(const std::string& name, const std::string& unit, std::span<const double> values,
                    const Shape& shape) {
  add_dataset(*file_, name, unit, H5::PredType::NATIVE_DOUBLE, values.data(), values.size(), shape);
}

void Hdf5Image::add(const std::string& name, const std::string& unit, std::span<const float> values,
                    const Shape& shape) {
  add_dataset(*file_, name, unit, H5::PredType::NATIVE_FLOAT, values.data(), values.size(), shape);
}

void Hdf5Image::add_bytes(const std::string& name, std::string_view bytes) {
  add_dataset(*file_, name, "1", H5::PredType::NATIVE_UINT8, bytes.data(), bytes.size(), {bytes.size()});
}

std::string Hdf5Image::bytes() {
  return writing("the whole", [&] {
    file_->flush(H5F_SCOPE_GLOBAL);
    std::string image(std::max<ssize_t>(H5Fget_file_image(file_->getId(), nullptr, 0), 0), '\0');
    if (H5Fget_file_image(file_->getId(), image.data(), image.size()) <= 0) {
      throw H5::FileIException("H5Fget_file_image", "no image of the file");
    }
    return image;
  });
}

Hdf5Reader::Hdf5Reader(const std::filesystem::path& path) : path_(path.string()) {
  H5::Exception::dontPrint();
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) {
    throw InputError({.file = path_}, std::filesystem::is_directory(path, ignored)
                                          ? "this is a folder; name one file in it"
                                          : "there is no such file");
  }
  reading({.file = path_}, [&] {
    const H5::FileAccPropList access;
    H5Pset_file_locking(access.getId(), false, true);
    file_ = std::make_unique<H5::H5File>(path_, H5F_ACC_RDONLY, H5::FileCreatPropList::DEFAULT, access);
  });
}

Hdf5Reader::~Hdf5Reader() = default;

bool Hdf5Reader::has(const std::string& name) const {
  return reading({.file = path_, .key = name}, [&] { return file_->nameExists(name); });
}

bool Hdf5Reader::has_attribute(const std::string& name) const {
  return reading({.file = path_, .key = name}, [&] { return file_->attrExists(name); });
}

int Hdf5Reader::integer_attribute(const std::string& name) const {
  int value = 0;
  reading({.file = path_, .key = name}, [&] { single_attribute(*file_, name).read(H5::PredType::NATIVE_INT, &value); });
  return value;
}

std::string Hdf5Reader::text_attribute(const std::string& name, const std::string& object) const {
  std::string text;
  reading({.file = path_, .key = name}, [&] {
    const H5::Attribute attribute =
        object == "/" ? single_attribute(*file_, name) : single_attribute(file_->openDataSet(object), name);
    attribute.read(attribute.getStrType(), text);
  });
  return text;
}

Shape Hdf5Reader::shape(const std::string& dataset) const {
  return reading({.file = path_, .key = dataset}, [&] {
    const H5::DataSpace space = file_->openDataSet(dataset).getSpace();
    std::vector<hsize_t> extents(space.getSimpleExtentNdims());
    space.getSimpleExtentDims(extents.data());
    return Shape(extents.begin(), extents.end());
  });
}

std::vector<double> Hdf5Reader::values(const std::string& dataset) const {
  const Place place{.file = path_, .key = dataset};
  double count = 1;
  for (const std::size_t extent : shape(dataset)) {
    count *= static_cast<double>(extent);
  }
  if (count * sizeof(double) > available_memory().bytes) {
    throw InputError(place, fmt::format("its {:.3g} values are too many for memory", count));
  }
  std::vector<double> values(static_cast<std::size_t>(count));
  if (!values.empty()) {
    reading(place, [&] { file_->openDataSet(dataset).read(values.data(), H5::PredType::NATIVE_DOUBLE); });
  }
  return values;
}

std::string Hdf5Reader::bytes(const std::string& dataset) const {
  return reading({.file = path_, .key = dataset}, [&] {
    const H5::DataSet stored = file_->openDataSet(dataset);
    std::string bytes(stored.getSpace().getSimpleExtentNpoints(), '\0');
    stored.read(bytes.data(), H5::PredType::NATIVE_UINT8);
    return bytes;
  });
}

}  // namespace affray
