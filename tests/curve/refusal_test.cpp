#include "curves.hpp"

namespace affray::test {

BOOST_FIXTURE_TEST_CASE(what_cannot_be_a_light_curve_is_refused_before_the_solve, Curves) {
  folder.write("cold.csv", "time: 1 d\nvelocity [km/s],density [g/cm3],Si\n10000,1e-10,1\n");
  const std::string shell = "'model={plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: ";
  const std::string grey = " --set 'opacity=[{plugin: opacity_grey, tau_max: 10}]'";
  const std::string cold = "'model={plugin: model_file, path: cold.csv}'";
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"'model.epoch=19 d'", {"model.epoch", "contradicts 'times'"}},
      {"'source.luminosity=1e43 erg/s'", {"source.luminosity", "contradicts 'times'"}},
      {"source.start_scale=2", {"source.start_scale", "contradicts 'times'"}},
      {"'inner_boundary={type: diffusion}'", {"inner_boundary", "whole star"}},
      {cold + " --set 'model.v_inner=2000 km/s'", {"times", "has a core"}},
      {shell + "0 km/s}'" + grey, {"times", "static"}},
      {"'times=[20 d, 10 d]'", {"times.1", "must rise"}},
      {"'times=[20 d, 20 d]'", {"times.1", "must rise"}},
      {"'times=[]'", {"times", "from 1"}},
      {"'times=20 d'", {"times", "a list"}},
      {"'times=[20]'", {"times.0", "unit"}},
      {"'times=[1 s]'", {"times.0", "at least"}},
      {"'times=[2000 d]'", {"times.0", "at most"}},
      {"'times={min: 20 d, max: 10 d, count: 3}'", {"times.max", "earlier"}},
      {"'times={min: 10 d, max: 20 d, count: 1}'", {"times.count", "both ends"}},
      {"'times=[7 d]'", {"times", "too soon", "or later"}},
      {"times=null", {"m.yaml", "light_curve", "needs 'times'"}},
      {"'probes=[[0, 0, 0]]'", {"probes", "does not report"}},
      {"'shares={by: ions}'", {"shares", "does not report"}},
      {"radiation_field=true", {"radiation_field", "does not report"}},
      {"'source={plugin: source_thermal, temperature: model}'", {"source_thermal", "a light curve"}},
      {"solver.method=splitting", {"solver.method", "does not step in time"}},
      {"'geometry={plugin: geometry_spherical, points: [7, 5, 5]}'", {"uniform Cartesian grid"}},
      {cold, {"times", "nothing heats the gas"}},
      {cold + " --set light_curve.starting_energy=model", {"starting_energy", "no temperatures"}},
      {"light_curve.starting_energy=model", {"light_curve.start", "before the model's own time"}},
  };
  for (const auto& [setting, words] : cases) {
    BOOST_TEST_INFO_SCOPE(setting);
    const Exit exit = affray("check m.yaml --set " + setting);
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(contains(exit.log, words));
  }
}

}  // namespace affray::test
