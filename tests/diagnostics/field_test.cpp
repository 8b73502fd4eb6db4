#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"
#include "support/envelope.hpp"

namespace affray::test {

BOOST_AUTO_TEST_CASE(the_stored_field_at_the_surface_is_what_a_probe_finds_there) {
  const TempFolder folder;
  for (const std::string solver : {"transfer_cmf1d", "transfer_affine3d"}) {
    Synthesis synthesis(load_manifest(folder.write("m.yaml", envelope),
                                      {"solver.plugin=" + solver, "radiation_field=true",
                                       "geometry={plugin: geometry_spherical, points: [49, 1, 1], spacing: log_tau}"}));
    write_result(OutputFile(folder / "r.h5", {}), synthesis, synthesis.solve());
    const Hdf5Reader file(folder / "r.h5");
    const std::vector<double> probe = file.values("probes/mean_intensity");
    const std::vector<double> field = file.values("structure/mean_intensity");
    BOOST_TEST((file.shape("structure/mean_intensity") == Shape{synthesis.gas().grid.size(), probe.size()}));
    BOOST_TEST(std::vector(field.end() - std::ssize(probe), field.end()) == probe,
               boost::test_tools::tolerance(0.01) << boost::test_tools::per_element());
  }
}

}  // namespace affray::test
