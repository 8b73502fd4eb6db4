#include <numeric>

#include "model_file/files.hpp"

namespace affray::test {
namespace {

struct PublicModel {
  const char* path;
  double mass;
  double nickel56;
};

// In solar masses, as summed by an independent reader.
const std::vector<PublicModel> public_models{
    {"artis/1d_ddc10/model.txt", 1.4199, 0.5547},
    {"artis/1d_doubledet_HM/model.txt", 1.0502, 0.5127},
    {"artis/1d_kilonova/model.txt.xz", 0.0044315, 4.557e-05},
    {"artis/1d_onezone/model.txt", 0.7124, 0.6412},
    {"artis/1d_tardis_example/model.txt", 1.0618, 0.5586},
    {"artis/1d_w7_3cells/model.txt", 0.63479, 0.2716},
    {"artis/2d_kilonova/model.txt.xz", 0.0048468, 4.512e-05},
    {"artis/3d_n100_10cubed/model.txt.xz", 1.4008, 0.603},
    {"tardis_csvy/DDC10.csvy", 1.4191, 0.6199},
    {"tardis_csvy/arepo_cone_reference_model.csvy", 0.12897, 0.01887},
    {"tardis_csvy/blondin_compare_06.csvy", 0.9999, 0.5999},
    {"tardis_csvy/branch85_csvy.csvy", 0.39333, 0.01573},
    {"tardis_csvy/csvy_full.csvy", 0.89919, 0},
    {"tardis_csvy/ddet_2020_1a_comp.csvy", 1.0531, 0.5709},
    {"tardis_csvy/ddt_n100_comp.csvy", 1.3891, 0.5941},
    {"tardis_csvy/def_n5_2014.csvy", 0.34978, 0.1507},
    {"tardis_csvy/exponential_csvy.csvy", 0.47008, 0.0188},
    {"tardis_csvy/hach_exact_csvy_22d.csvy", 0.86526, 0},
    {"tardis_csvy/powerlaw_csvy.csvy", 1.2228, 0.04891},
    {"tardis_csvy/radiative_csvy.csvy", 0.18617, 0.002559},
    {"tardis_csvy/sn1994I_22d_He_0.10.csvy", 0.86526, 0},
    {"tardis_csvy/uniform_csvy.csvy", 1.3569, 0.05428},
    {"tardis_ascii/w7_13d/densities.dat", 0.33537, 0},
    {"tardis_ascii/abn_tom/densities.dat", 0.26394, 0},
    {"tardis_ascii/simple/densities.dat", 0.34603, 0},
    {"tardis_ascii/cmfgen_model.csv", 0.0092169, 3.558e-05},
    {"sedona/lucy_1D.mod", 1.4007, 0.6133},
    {"sedona/snia_toy_m1e1nip6.mod", 0.9999, 0.4775},
    {"sedona/toy_SNIa_1D.mod", 0.9989, 0.589},
    {"sedona/toy_SNIa_1D_d20.mod", 0.9925, 0.5298},
    {"sedona/w7.mod", 1.3834, 0.7865},
    {"sedona/ellipsoidal_outflow_2D.h5", 0.10009, 0.1001},
    {"sedona/lucy_2D-testing_nonuniform_grid.h5", 1.3516, 0.5975},
    {"sedona/lucy_2D.h5", 1.3738, 0.6117},
    {"sedona/lucy_3D-testing_spherical_grid.h5", 1.4007, 0.6014},
    {"sedona/toy_SNIa_2D.h5", 0.95538, 0.5537},
    {"supernu/input.str2D_r32.gz", 1.3234, 0.6024},
    {"supernu/input.str3D_r16.gz", 1.3232, 0.6029},
    {"supernu/input.str_FeNd_x64y128.gz", 0.027999, 0},
    {"supernu/input.str_r32", 1.3192, 0.6013},
    {"supernu/input.str_r64", 1.3188, 0.6011},
    {"supernu/input.str_sand_x64", 0.014, 0},
    {"supernu/superlite_sn1999em-like.str", 3.6738, 0},
    {"supernu/superlite_w7.str", 1.3188, 0},
    {"standart/inputs/DDC10_0.976d.dat", 1.4191, 0.5546},
    {"standart/inputs/DDC10_29.29s_highres.dat", 1.4173, 0.6221},
    {"standart/inputs/snia_toy06_1h_lowres.dat", 0.99993, 0.5971},
    {"standart/inputs/snia_toy06_2d.dat", 0.9999, 0.4775},
};

BOOST_AUTO_TEST_CASE(public_models_have_their_known_masses, *needs_data()) {
  for (const PublicModel& known : public_models) {
    BOOST_TEST_CONTEXT(known.path) {
      const ModelInfo info = load(data_path(known.path))->info();
      BOOST_TEST(*info.mass / cgs::solar_mass == known.mass, tolerance(1e-4));
      BOOST_TEST(*info.initial_nickel56_mass / cgs::solar_mass == known.nickel56, tolerance(3e-4));
    }
  }
  AFFRAY_CHECK_REFUSED(load(data_path("sedona/onezone.h5")), "static");
}

BOOST_AUTO_TEST_CASE(n100_keeps_every_species_on_both_geometries, *needs_data()) {
  const auto model = load(data_path("artis/3d_n100_10cubed/model.txt.xz"));
  const ModelInfo& info = model->info();
  const Gas own = map_onto_grid(*model, cubic_grid(info, info.cells_per_side));
  for (const Grid& grid : {cubic_grid(info, 50), spherical_grid(info, 33, 17, 33), spherical_grid(info, 65, 1, 1)}) {
    const Gas gas = map_onto_grid(*model, grid);
    BOOST_TEST(grid_masses(gas).total / cgs::solar_mass == 1.401, tolerance(5e-4));
    BOOST_TEST(grid_masses(gas).nickel56 / cgs::solar_mass == 0.603, tolerance(5e-4));
    for (std::size_t s = 0; s < info.species.size(); ++s) {
      BOOST_TEST(species_mass(gas, s) / species_mass(own, s) == 1, tolerance(6e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(other_meshes_keep_their_mass_on_both_geometries, *needs_data()) {
  for (const char* path :
       {"standart/inputs/snia_toy06_2d.dat", "standart/inputs/DDC10_0.976d.dat", "artis/2d_kilonova/model.txt.xz",
        "sedona/toy_SNIa_2D.h5", "sedona/lucy_3D-testing_spherical_grid.h5"}) {
    const auto model = load(data_path(path), "epoch: 10 d");
    for (const Grid& grid : {cubic_grid(model->info(), 21), spherical_grid(model->info(), 20, 5, 6)}) {
      BOOST_TEST_CONTEXT(path) {
        const GridMasses masses = grid_masses(map_onto_grid(*model, grid));
        BOOST_TEST(masses.total == *model->info().mass, tolerance(2.5e-3));
        BOOST_TEST(masses.nickel56 == *model->info().nickel56_mass, tolerance(2.5e-3));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(toy06_is_the_same_in_three_formats, *needs_data()) {
  const auto standart = load(data_path("standart/inputs/snia_toy06_2d.dat"), "epoch: 20 d");
  for (const char* path : {"tardis_csvy/blondin_compare_06.csvy", "sedona/snia_toy_m1e1nip6.mod"}) {
    const auto other = load(data_path(path), "epoch: 20 d");
    for (int speed = 75; speed < 40000; speed += 1000) {
      const Sample expected(*standart, {0, 1.0 * speed, 0});
      const Sample found(*other, {0, 1.0 * speed, 0});
      BOOST_TEST(found.density / expected.density == 1, tolerance(1e-4));
      BOOST_TEST(std::accumulate(found.fractions.begin(), found.fractions.end(), 0.0) == 1, tolerance(1e-4));
      for (const char* name : {"Ni56", "Co56", "Fe", "Ca", "S", "Si"}) {
        BOOST_TEST(
            std::abs(found.fraction(name) - expected.fraction(name)) <= 1e-3 * expected.fraction(name),
            path << " " << name << " " << speed << " " << found.fraction(name) << " " << expected.fraction(name));
      }
    }
  }
}

const std::string coarse_run = R"(
model: {plugin: model_file, epoch: 25 d}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte, resolution: 2000 km/s}]
source: {plugin: source_thermal, temperature: 9000 K}
solver: {plugin: transfer_affine3d, directions: 12, wavelength_step: 3000 km/s}
wavelengths: {min: 4000 A, max: 7000 A, count: 20}
energy_account: never
)";

BOOST_AUTO_TEST_CASE(toy06_gives_the_same_spectrum_in_three_formats, *needs_data()) {
  const auto spectrum = [](const char* path) {
    return run_text(coarse_run, {"model.path=" + data_path(path).string(), "geometry.cells=16"})
        .solution.mean_luminosity;
  };
  const std::vector<double> standart = spectrum("standart/inputs/snia_toy06_2d.dat");
  for (const char* path : {"tardis_csvy/blondin_compare_06.csvy", "sedona/snia_toy_m1e1nip6.mod"}) {
    BOOST_TEST(spectrum(path) == standart, tolerance(2e-5) << boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(every_model_with_nickel_shines, *needs_data()) {
  for (const PublicModel& known : public_models) {
    // Below this lie the kilonovae, whose elements the built-in table lacks.
    if (known.nickel56 > 1e-3) {
      const Run run = run_text(coarse_run, {"model.path=" + data_path(known.path).string()});
      const auto [least, most] = std::ranges::minmax(run.solution.mean_luminosity);
      BOOST_TEST((least > 0 && std::isfinite(most)), known.path);
    }
  }
}

}  // namespace
}  // namespace affray::test
