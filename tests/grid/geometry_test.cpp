#include "grid/depth_scale.hpp"
#include "grid/grids.hpp"

namespace affray::test {
namespace {

constexpr const char* paper_sphere = "{plugin: model_shell, r_inner: 1e13 cm, r_outer: 1.01e15 cm, v_outer: 0.03 c}";
constexpr const char* paper_opacity = "tau_min: 1e-4, tau_max: 1e4, exponent: 2";
constexpr const char* ball = "{plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 0 km/s}";

struct Scene {
  Scene(const std::string& model_entry, const std::string& grey_keys)
      : model(create_plugin<Model>(model_entry)),
        opacity(create_plugin<Opacity>("{plugin: opacity_grey, " + grey_keys + "}")),
        depth(make_depth_scale(*model, {opacity.get()})) {
    opacity->attach(model->info());
  }

  Grid lay_out(const std::string& entry) const {
    return create_plugin<Geometry>(entry)->lay_out(model->info(), *depth);
  }
  std::vector<double> radii(int count, const std::string& spacing) const {
    return lay_out("{plugin: geometry_spherical, points: [" + std::to_string(count) + ", 1, 1], spacing: " + spacing +
                   "}")
        .axes[0]
        .nodes;
  }

  std::unique_ptr<Model> model;
  std::unique_ptr<Opacity> opacity;
  std::unique_ptr<DepthScale> depth;
};

double paper_depth(double radius) { return 1e-4 + (1e4 - 1e-4) * (1.01e15 - radius) / radius / 100; }

BOOST_AUTO_TEST_CASE(the_depth_of_the_papers_sphere_is_accurate) {
  const Scene scene(paper_sphere, paper_opacity);
  for (int step = 0; step <= 1000; ++step) {
    const double offset = 1e15 * std::pow(1e-9, step / 1000.0);
    for (const double radius : {1.01e15 - offset, 1e13 + offset}) {
      BOOST_TEST(scene.depth->depth_at(radius * unit_vector(1, 2)) == paper_depth(radius), tolerance(1e-6));
    }
  }
  BOOST_TEST(scene.depth->mean_depth_at(0) == 1e4, tolerance(1e-6));
  BOOST_TEST(scene.depth->mean_depth_at(2e15) == 1e-4);
}

BOOST_AUTO_TEST_CASE(the_depth_of_an_ellipsoid_follows_its_shape) {
  const Scene round("{plugin: model_toy_ia}", "kappa: 0.1 cm2/g");
  const Scene oval("{plugin: model_toy_ia, axis_ratios: [0.8, 1, 1.25]}", "kappa: 0.1 cm2/g");
  const double size = oval.model->info().gas_radius / 1.25 / round.model->info().gas_radius;
  for (const Vec3& direction : {Vec3{1, 0, 0}, Vec3{0, 0, -1}, unit_vector(1, 4), unit_vector(2, 6.28)}) {
    const double stretch = 1 / norm({direction.x / 0.8, direction.y, direction.z / 1.25});
    BOOST_TEST(oval.depth->depth_at(1e15 * size * stretch * direction) ==
                   round.depth->mean_depth_at(1e15) * stretch / (size * size),
               tolerance(3e-3));
  }
  const Scene nearly_round("{plugin: model_toy_ia, axis_ratios: [1, 1, 1.00001]}", "kappa: 0.1 cm2/g");
  BOOST_TEST(nearly_round.depth->mean_depth_at(1e15) == round.depth->mean_depth_at(1e15), tolerance(2e-5));
}

BOOST_AUTO_TEST_CASE(log_tau_is_even_in_the_papers_sphere) {
  const std::vector<double> radii = Scene(paper_sphere, paper_opacity).radii(65, "log_tau");
  for (std::size_t i = 0; i < radii.size(); ++i) {
    BOOST_TEST(paper_depth(radii[i]) == 1e4 * std::pow(1e-8, i / 64.0), tolerance(1e-5));
  }
}

BOOST_AUTO_TEST_CASE(radii_ascend_from_surface_to_surface_and_resolve_the_gas) {
  const std::vector<std::pair<std::string, std::string>> scenes{{paper_sphere, paper_opacity},
                                                                {paper_sphere, "tau_max: 1e6, exponent: 30"},
                                                                {ball, "tau_min: 1e-30, tau_max: 1"},
                                                                {"{plugin: model_toy_ia}", "kappa: 0.1 cm2/g"},
                                                                {"{plugin: model_toy_ia}", "kappa: 0 cm2/g"}};
  for (const auto& [model, opacity] : scenes) {
    const Scene scene(model, opacity);
    const ModelInfo& info = scene.model->info();
    for (const int count : {2, 3, 40, 257}) {
      for (const std::string spacing : {"linear", "log_r", "log_tau"}) {
        const std::vector<double> radii = scene.radii(count, spacing);
        BOOST_TEST_REQUIRE(radii.size() == count);
        BOOST_TEST(radii.front() == info.core_radius);
        BOOST_TEST(radii.back() == info.gas_radius);
        for (int i = 1; i < count; ++i) {
          const double mean_widths = (radii[i] - radii[i - 1]) * (count - 1) / (info.gas_radius - info.core_radius);
          BOOST_TEST((mean_widths > 0 && mean_widths < 5.001),
                     model << opacity << spacing << count << ": " << mean_widths);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(log_r_has_a_constant_ratio) {
  BOOST_TEST(Scene(paper_sphere, paper_opacity).radii(3, "log_r")[1] == std::sqrt(1.01e28), tolerance(1e-12));
  AFFRAY_CHECK_REFUSED(Scene(ball, "tau_max: 1").radii(1, "log_r"), "points", "at least 2");
}

BOOST_AUTO_TEST_CASE(a_cube_spans_the_model_or_the_cut) {
  const Scene toy("{plugin: model_toy_ia, epoch: 1e6 s}", "tau_max: 1");
  const Grid whole = toy.lay_out("{plugin: geometry_cartesian}");
  BOOST_TEST(whole.size() == 50 * 50 * 50);
  BOOST_TEST(whole.axes[2].edges.back() == toy.model->info().outer_radius);
  BOOST_TEST(toy.lay_out("{plugin: geometry_cartesian, cells: 2, v_max: 10000 km/s}").axes[1].nodes ==
             (std::vector<double>{-5e14, 5e14}));
  AFFRAY_CHECK_REFUSED(Scene(ball, "tau_max: 1").lay_out("{plugin: geometry_cartesian, v_max: 1 km/s}"), "v_max",
                       "static");

  const Scene cube("{plugin: model_file, path: lopsided.h5}", "tau_max: 1");
  BOOST_TEST(cube.lay_out("{plugin: geometry_cartesian}").axes[0].size() == 48);
  const Axis cut = cube.lay_out("{plugin: geometry_cartesian, v_max: 0.049 c}").axes[0];
  BOOST_TEST(cut.size() == 24);
  BOOST_TEST(cut.edges.back() == cube.model->info().outer_radius / 2, tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(the_default_cube_leaves_out_gas_only_if_it_is_both_thin_and_a_trifle) {
  const std::string steep = "{plugin: model_shell, r_inner: 1e14 cm, r_outer: 1e15 cm, v_outer: 40000 km/s}";
  const auto half_side = [&](const std::string& opacity, const std::string& keys = "") {
    return Scene(steep, opacity).lay_out("{plugin: geometry_cartesian" + keys + "}").axes[0].edges.back();
  };
  // The depth falls as r⁻¹².
  BOOST_TEST(half_side("tau_max: 10, exponent: 13") == 1e14 * std::pow(1e6, 1.0 / 12), tolerance(0.02));
  BOOST_TEST(half_side("tau_max: 1e5, exponent: 13") == 1e14 * std::pow(1e8, 1.0 / 12), tolerance(0.002));
  BOOST_TEST(half_side("tau_max: 1e-6") == 1e15);
  BOOST_TEST(half_side("tau_max: 10, exponent: 13", ", cells: 50") == 1e15);
}

}  // namespace
}  // namespace affray::test
