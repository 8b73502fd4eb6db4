#include "fuzz/parsers.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "affray/text_input.hpp"
#include "batch/sweep.hpp"
#include "data/readers.hpp"
#include "model_file/samples.hpp"
#include "plugin/checked.hpp"
#include "temperature_table.hpp"

namespace affray::test {
namespace {

using Path = std::filesystem::path;

void demand(bool holds, const char* property) {
  if (!holds) {
    throw std::logic_error(property);
  }
}

Path save(const Path& file, const std::string& contents) {
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << contents;
  return file;
}

/// Returns what precedes the form feed.
std::string save_second_file(const Path& file, const std::string& input) {
  const std::size_t feed = input.find('\f');
  std::filesystem::remove(file);
  if (feed != std::string::npos) {
    save(file, input.substr(feed + 1));
  }
  return input.substr(0, feed);
}

/// Mutated bytes would only try the HDF5 library, so datasets are given as lines of "name extent... : value...". The
/// values repeat to fill the shape.
Path save_described(const Path& file, const std::string& description) {
  constexpr double most_values = 4096;
  Datasets datasets;
  std::istringstream lines(description);
  for (std::string line, name, word; std::getline(lines, line) && datasets.size() < 20;) {
    std::istringstream words(line);
    words >> name;
    Dataset dataset;
    double size = 1;
    while (words >> word && word != ":" && dataset.shape.size() < 5) {
      dataset.shape.push_back(std::strtoull(word.c_str(), nullptr, 10) % 1000000);
      size *= static_cast<double>(dataset.shape.back());
    }
    std::vector<double> values;
    while (words >> word) {
      values.push_back(std::strtod(word.c_str(), nullptr));
    }
    while (!values.empty() && size <= most_values && static_cast<double>(dataset.values.size()) < size) {
      dataset.values.push_back(values[dataset.values.size() % values.size()]);
    }
    // Between these sizes a file is valid, and merely slow to read.
    if (size <= most_values || size > 2e9) {
      datasets[name] = dataset;
    }
  }
  try {
    H5::Exception::dontPrint();
    write_hdf5(file, datasets);
  } catch (const H5::Exception&) {
    throw InputError({}, "HDF5 cannot hold this");
  }
  return file;
}

void read_model(const Path& file, const std::string& format) {
  static const Plugin& plugin = load_plugin("model_file", "model", {});
  PluginChoice choice{&plugin};
  choice.settings.set("path", file.string());
  choice.settings.set("epoch", 20 * cgs::day);
  if (!format.empty()) {
    choice.settings.set("format", format);
  }
  // This wrapper throws at any value that is not physical.
  const std::unique_ptr<Model> model = create_checked_model(choice);
  const ModelInfo& info = model->info();
  demand(info.mass > 0 && info.gas_radius <= cgs::speed_of_light * info.time, "it has mass, and is slower than light");
  std::vector<Vec3> positions;
  for (int step = -20; step <= 20; ++step) {
    positions.push_back(info.gas_radius * step / 19 * unit_vector(step, 2 * step));
  }
  std::vector<double> density(positions.size());
  std::vector<double> temperature(positions.size());
  std::vector<float> fractions(positions.size() * info.species.size());
  model->sample(positions, {density, temperature, fractions});
}

/// Each input is read both as this format and as whatever it is recognised to be.
Parser text_model(const std::string& format, std::vector<std::string> seeds) {
  return {format, std::move(seeds), [format](const Path& folder, const std::string& input) {
            const Path second = folder / (format == "artis" ? "abundances.txt" : "abundances.dat");
            const Path file = save(folder / "model", save_second_file(second, input));
            read_model(file, input.size() % 2 == 0 ? format : "");
          }};
}

void read_atoms(const Path& path) {
  for (const lte::Element& element : lte::load_elements(path, std::vector{1, 2, 26})) {
    for (const lte::Ion& ion : element.ions) {
      demand(std::isfinite(ion.ionisation_energy) && ion.ionisation_energy >= 0, "an ion's limit is physical");
      const double partition = lte::boltzmann_sum(ion.levels, 1e4);
      demand(std::isfinite(partition) && partition >= 0, "a partition function is physical");
      for (const lte::Line& line : ion.lines) {
        demand(line.wavelength > 0 && line.lower_energy >= 0 &&
                   std::isfinite(line.wavelength + line.lower_energy + std::pow(10.0F, line.log_gf)),
               "a line is physical");
      }
    }
  }
}

void read_text(const Path& folder, const std::string& input) {
  TextReader reader(save(folder / "text", input));
  while (const auto line = reader.next_line()) {
    demand(line->find_first_of("\r\n") == std::string_view::npos, "a line has no ending");
    for (const std::string_view field : split_fields(*line)) {
      demand(std::isfinite(parse_number(field).value_or(0)), "a number is finite");
      if (const auto species = parse_species(field)) {
        demand(parse_species(species_name(*species)) == species && atomic_mass(*species) > 0,
               "a species keeps its name");
      }
    }
  }
}

void read_temperatures(const Path& folder, const std::string& input) {
  const thermal::TemperatureTable table(save(folder / "temperatures", input));
  demand(table.slowest() >= 0 && table.fastest() < cgs::speed_of_light, "its velocities are physical");
  for (const double share : {-1.0, 0.0, 0.3, 1.0, 2.0}) {
    const double temperature = table.at(std::lerp(table.slowest(), table.fastest(), share));
    demand(temperature > 0 && std::isfinite(temperature), "its temperatures are physical");
  }
}

void read_manifest(const Path& folder, const std::string& input) {
  const std::size_t feed = input.find('\f');
  const Sweep sweep(save(folder / "m.yaml", input.substr(0, feed)),
                    feed == std::string::npos ? std::vector<std::string>{} : std::vector{input.substr(feed + 1)});
  const std::string name = sweep.name(sweep.size() - 1);
  demand(name.size() < 200 && name.front() != '.' && name.find('/') == std::string::npos,
         "a member's name suits a file");
  const std::string resolved = sweep.manifest(sweep.size() - 1).resolved_text;
  std::string again;
  try {
    again = resolve_manifest(parse_yaml(resolved, "resolved"), folder).resolved_text;
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
  demand(again == resolved, "the stored manifest reads back as it is");
}

const std::string manifest_seed =
    R"(model: {plugin: model_shell, r_inner: 2e14 cm, r_outer: 1.0D15cm, v_outer: 0.03 c, composition: [H 0.7, He 0.3]}
geometry: {plugin: geometry_spherical, points: [5, 3, 3]}
opacity:
  - &grey {plugin: opacity_grey, kappa: 0.1 cm²/g}
  - *grey
source: {plugin: source_thermal, temperature: 1e4K}
inner_boundary: {type: blackbody, temperature: 9 kK}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 200 nm, max: 8000 Å, count: 3}
observers: [{theta: 70°, phi: 1 rad}]
probes: [[0.5, 0, 0]]
shares: {names: [Si II]}
images: {bands: [{min: 0.5 um, max: 6000 AA}]}
sweep:
  model.mass: [1 Msun, 2e33 g]
  observers: [null, {sphere: 3}]
)";

std::string artis_cube() {
  std::string text =
      "8\n1\n1e9\n#inputcellid pos_x_min pos_y_min pos_z_min rho X_Fegroup X_Ni56 X_Co56 X_Fe52 X_Cr48\n";
  for (int row = 0; row < 8; ++row) {
    text += std::to_string(row + 1);
    for (int axis = 0; axis < 3; ++axis) {
      text += (row >> axis & 1) == 0 ? " -8.64e13" : " 0";
    }
    text += " 1e-10 1 0.5 0.1 0.2 0.2\n";
  }
  return text;
}

const std::string supernu_header = " cutoff: -3,  ionization potential (Ky): 63737.000\n a remark\n 2 1  counts\n";

}  // namespace

const std::vector<Parser>& parsers() {
  static const std::string sedona_start = "time 1 : 100\nZ 1 : 28\nA 1 : 56\n";
  using namespace std::string_literals;
  static const std::vector<Parser> all{
      {"text",
       {"\xef\xbb\xbf"
        "1.0D+05\tNi56\r\n-.5e-3 si\r",
        "\xff\xfe"
        "F\0e\0\n\0\xc5\0"s,
        // A zstd frame of one raw block.
        "\x28\xb5\x2f\xfd\x20\x07\x39\0\0Si 1.5\n"s},
       read_text},
      {"temperature_table",
       {"0 12000\n9000\t9000 # a remark\n", "A title\nzone;log10(T);\"v (10^3 km/s)\"\n-;[kK];\n1;1,1;9\n2;0,9;3\n",
        "# at 20 d: v_kms, T/K\n# km/s K\n0,9000\n",
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: v, unit: m / s}\n# - {name: T, unit: kK}\nv T\n1e6 10\n3e6 1\n"},
       read_temperatures},
      {"manifest", {manifest_seed, manifest_seed + "\fopacity.1.epsilon=0.5"}, read_manifest},
      text_model("artis", {two_shells::artis + '\f' + two_shells::artis_abundances, artis_cube(),
                           "1 2\n1\n1e9\n1 4.32e13 -4.32e13 1e-10 0 0 0 0 0\n2 4.32e13 4.32e13 3e-10 0 0 0 0 0\n"}),
      text_model("standart", {two_shells::standart, two_shells::ddc}),
      text_model("tardis_csvy",
                 {two_shells::csvy,
                  "---\nmodel_density_time_0: 1 day\nmodel_isotope_time_0: 0 s\nvelocity: {start: 9000 "
                  "km/s, stop: 12000 km/s, num: 5}\n"
                  "density: {type: power_law, rho_0: 1e-9 g/cm^3, v_0: 3000 km/s, exponent: -2}\n"
                  "abundance: {type: uniform, Si: 0.5, Ni56: 0.5}\n---\n",
                  "---\nvelocity: {start: 0 km/s, stop: 9000 km/s, num: 2}\ndensity: {type: branch85_w7}\n---\n"
                  "t_rad,dilution_factor,Si,Ni-56\n1\n9000,0.5,1\n8000,0.25,nan,100\n"}),
      text_model(
          "tardis_ascii",
          {two_shells::tardis + '\f' + two_shells::tardis_abundances,
           two_shells::tardis + "\fSi Ni56\n\n0.5 0.5\n1.0 0\n",
           "t0: 1 day\nIndex velocity temperature densities electron_densities C Ni56\n- km/s K g/cm^3 /cm^3 1 1\n"
           "0 800 9e4 1e-9 1e14 0.5 0.5\n1 900 8e4 1e-9 1e14 0.5 0.5\n"}),
      text_model("sedona", {two_shells::sedona}),
      text_model("supernu",
                 {two_shells::superlite, "# spherical\n# 2 1 1 4 2\n# vr mass si ni56\n5e8 1e32 1 0\n1e9 1e32 1 0\n",
                  "# spherical\n# 1 2 1 8 1\n# xl xr yl yr zl zr mass si\n0 1e9 -1 0 0 6.283185 1e32 1\n0 1e9 0 1 0 "
                  "6.283185 2e32 1\n"}),
      text_model(
          "table",
          {two_shells::table, "time = 2 days\nv_mid (cm/s);rho [kg/m3];X_Si;56Ni\n2,5e8;1e-6;0,5;0,5\n7,5e8;1e-7;1;\n",
           "# time [h]: 24\nv_in v_out log rho X(Ni56)\nkm/s km/s kg/m3 %\n5000 9000 -7 0\n0 5000 -6 50\n"}),
      {"hdf5_model",
       {"time : 86400\nv_max : 1e9\ndensity 2 2 2 : 1e-10 0\ntemperature 2 2 2 : 9000\nmass_fraction/Ni56 2 2 2 : 1\n",
        sedona_start + "rho 2 2 2 : 1\ntemp 2 2 2 : 1e4\ncomp 2 2 2 1 : 1\ndr 3 : 1e11\n"
                       "vx 2 2 2 : 1e9\nvy 2 2 2 : 1e9\nvz 2 2 2 : 1e9\n",
        sedona_start + "rho 1 2 1 : 1\ncomp 1 2 1 1 : 1\nrmin 1 : 0\nr_out 1 : 1e11\n"
                       "theta_out 2 : 1 3.14159265\nphi_out 1 : 6.2831853\nvr 1 2 1 : 1e9\n",
        sedona_start + "rho 1 2 1 : 1\ncomp 1 2 1 1 : 1\ndr 3 : 1e11 1.5708 6.2832\nvr 1 2 1 : 1e9\n",
        sedona_start + "rho 2 : 1\ncomp 2 1 : 1\nr_min 1 : 0\nr_out 2 : 1e11 2e11\nv 2 : 1e9 2e9\n"},
       [](const Path& folder, const std::string& input) {
         read_model(save_described(folder / "model.h5", input), "");
       }},
      {"gfall",
       {"   500.0000 -1.000 26.01       0.000  4.5 a label      19994.400  3.5 a label     8.00 -5.00 -7.00REF  0 0  "
        "0-0.300  0-0.100\n"
        "   656.2797  0.710  1.00   82259.105  3.5 a label      97492.302  8.5 a label   \n",
        "  19994.400 -1.000 26.01       0.000  4.5 a label      19994.400  3.5 a label   \n"},
       [](const Path& folder, const std::string& input) { read_atoms(save(folder / "gfall", input)); }},
      {"supernu_atoms",
       {"2600\n" + supernu_header +
        "       0.000  3d6 (5D)4s 1    1    9     F\n   25000.000  3d6 (5D)4s 1    2   11     F\n\f a title\n" +
        supernu_header +
        "      0.0003d6 (5D)4s 12    1    9\n  25000.0003d6 (5D)4s 12    2   11\n    2    1 -1.000 -4000.\n"},
       [](const Path& folder, const std::string& input) {
         std::filesystem::create_directories(folder / "Atoms");
         save(folder / "data.ion", save_second_file(folder / "Atoms/data.atom.fe1", input));
         read_atoms(folder);
       }},
      {"sedona_atoms",
       {"1/ion_chi 2 : 13.598 1e8\n1/level_E 3 : 0 10.1988 0\n1/level_g 3 : 2 8 0\n1/level_i 3 : 0 0 1\n1/line_l 1 : "
        "0\n1/line_u 1 : 1\n1/line_A 1 : 4.699e8\n",
        "version : 2\n2/1/ion_chi : 54.4\n2/1/level_E 2 : 0 40.8\n2/1/level_g 2 : 2 8\n2/1/line_l 1 : 0\n2/1/line_u 1 "
        ": 1\n2/1/line_A 1 : 7.5e9\n"},
       [](const Path& folder, const std::string& input) { read_atoms(save_described(folder / "atoms.h5", input)); }},
  };
  return all;
}

}  // namespace affray::test
