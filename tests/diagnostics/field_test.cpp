#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"
#include "run/synthesis.hpp"
#include "support/envelope.hpp"

namespace affray::test {

BOOST_AUTO_TEST_CASE(the_stored_field_at_the_surface_is_what_a_probe_finds_there) {
  const TempFolder folder;
  for (const std::string solver : {"transfer_cmf1d", "transfer_affine3d"}) {
    Synthesis synthesis(load_manifest(folder.write("m.yaml", envelope),
                                      {"solver.plugin=" + solver, "radiation_field=true",
                                       "geometry={plugin: geometry_spherical, points: [49, 1, 1], spacing: log_tau}"}));
    write_result(OutputFile(folder / "r.h5", {}), synthesis.solve().result);
    const Hdf5Reader file(folder / "r.h5");
    const std::vector<double> probe = file.values("probes/mean_intensity");
    const std::vector<double> field = file.values("structure/mean_intensity");
    BOOST_TEST((file.shape("structure/mean_intensity") == Shape{synthesis.gas().grid.size(), probe.size()}));
    BOOST_TEST(std::vector(field.end() - std::ssize(probe), field.end()) == probe,
               boost::test_tools::tolerance(0.01) << boost::test_tools::per_element());
  }
}

// Here J is far below B, so the rounding of a difference between two source functions would swamp it.
BOOST_AUTO_TEST_CASE(the_stored_field_is_right_in_thin_gas_and_unknown_in_vacuum) {
  const TempFolder folder;
  const auto manifest = folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 25}
opacity: [{plugin: opacity_grey, kappa: 1e-6 cm2/g}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 6900 A, max: 7000 A, count: 2}
probes: [[0.16, 0, 0], [0.32, 0, 0], [0.48, 0, 0]]
radiation_field: true
energy_account: never
)");
  for (const std::string method : {"march", "splitting"}) {
    Synthesis synthesis(load_manifest(manifest, {"solver.method=" + method}));
    const Outcome outcome = synthesis.solve();
    const auto& field = std::get<std::vector<float>>(outcome.result.find("structure/mean_intensity")->values);
    BOOST_TEST_INFO_SCOPE(method);
    for (std::size_t probe = 0; probe < 3; ++probe) {
      const double stored = field[2 * synthesis.gas().grid.node(14 + 2 * probe, 12, 12)];
      BOOST_TEST(stored == outcome.solution.mean_intensity[2 * probe] * cgs::angstrom,
                 boost::test_tools::tolerance(probe == 0 ? 0.04 : 0.01));
    }
    BOOST_TEST(std::isnan(field.front()));
  }
}

}  // namespace affray::test
