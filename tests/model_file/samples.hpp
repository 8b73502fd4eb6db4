#pragma once

#include <H5Cpp.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

// Small model files.
namespace affray::test {

/// With no values, only the shape is stored.
struct Dataset {
  std::vector<hsize_t> shape{};
  std::vector<double> values{};
};
using Datasets = std::map<std::string, Dataset>;

inline void write_hdf5(const std::filesystem::path& path, const Datasets& datasets) {
  H5::H5File file(path.string(), H5F_ACC_TRUNC);
  if (datasets.contains("v_max")) {
    const int version = 1;
    file.createAttribute("affray_model", H5::PredType::NATIVE_INT, H5::DataSpace())
        .write(H5::PredType::NATIVE_INT, &version);
    file.createGroup("mass_fraction");
  }
  for (const auto& [name, data] : datasets) {
    const H5::DataSpace space(static_cast<int>(data.shape.size()), data.shape.data());
    const H5::LinkCreatPropList links;
    links.setCreateIntermediateGroup(true);
    const H5::DataSet dataset = file.createDataSet(name, H5::PredType::NATIVE_DOUBLE, space, {}, {}, links);
    if (!data.values.empty()) {
      dataset.write(data.values.data(), H5::PredType::NATIVE_DOUBLE);
    }
  }
}

/// A row of an ARTIS abundance file, with silicon and nickel.
inline std::string abundance_row(std::size_t id, double silicon, double nickel) {
  std::string row = std::to_string(id);
  for (int z = 1; z <= 30; ++z) {
    row += ' ' + std::to_string(z == 14 ? silicon : (z == 28 ? nickel : 0));
  }
  return row + '\n';
}

// One model in every one-dimensional text format: two shells at one day, the inner one half 56Ni.
namespace two_shells {

inline const std::string artis = "2\n1.0\n1 5000 -9 0.5 0.5 0 0 0\n2 10000 -10 0 0 0 0 0\n";
inline const std::string artis_abundances = abundance_row(1, 0.5, 0.5) + abundance_row(2, 1, 0);
inline const std::string standart = R"(# nzones = 2 ; tend = 1.0 DAYS
#idx vel[km/s] dmass[Msun] X_56Ni0 X_Ti X_CO dens[gcc] temp[K] X_56Ni X_Ni X_Co X_Si
1 2500 0.17 0.56 0 0.3 1e-9 9000 0.5 0.5 0 0.5
2 7500 0.12 0 0 0.3 1e-10 6000 0 0 0 1
)";
inline const std::string ddc = R"(# TIME SINCE EXPLOSION = 1.0 days
# TOTAL MASS = 5.7e32 g
#vel[km/s] dens[g/cm^3] dmass[g] temp[K] si ni ni56
0 1e-9 3.4e32 9000 0.5 0.5 0.5
10000 1e-10 2.3e32 6000 1 0 0
)";
inline const std::string csvy = R"(---
model_density_time_0: 1 day
model_isotope_time_0: 86400 s  # independent of the above
datatype:
  fields:
    - {name: velocity, unit: cm/s}

    - {name: density, unit: g/cm^3}
---
velocity,density,t_rad,Si,ni56
0, 7, 7, 7, 7
5e8, 1e-9, 9000, 0.5, 0.5
1e9, 1e-10, 6000, 1,
)";
inline const std::string tardis = "1 day\n# index velocity density\n0 0 7\n1 5000 1e-9\n2 10000 1e-10\n";
inline const std::string tardis_abundances = "Index Si Ni56\n0 1 1\n1 0.5 0.5\n2 1 0\n";
inline const std::string sedona =
    "1D_sphere standard\n2 0 86400 3\n14.28 14.30 28.56\n4.32e13 5e8 1e-9 9000 0.25 0.25 0.5 8.64e13\n1e9 1e-10 6000 1 "
    "0 0\n";
inline const std::string superlite = R"(# 1D spherical
# 2 1 1 6 3
# x_right vx_right mass si ni ni56
4.32e13 5e8 3.377069e32 0.5 0.5 0.5
8.64e13 1e9 2.363948e32 1 0 0
)";
inline const std::string table = R"(time: 1 d
velocity [km/s],density [g/cm3],temperature [K],Si,Ni56
5000,1e-9,9000,0.5,0.5
10000,1e-10,6000,1,0
)";

}  // namespace two_shells
}  // namespace affray::test
