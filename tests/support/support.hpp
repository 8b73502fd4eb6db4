#pragma once

#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "affray/error.hpp"
#include "affray/solver.hpp"

namespace affray {
class Synthesis;
}

namespace affray::test {

/// As for --set: "opacity.0.epsilon=0.5".
using Overrides = std::vector<std::string>;

/// A finished run, in cgs.
struct Run {
  Request request;
  Solution solution;
  Gas gas;
  /// The result's `structure/`, with what the source function and the opacities describe.
  std::vector<NodeField> fields;
  std::vector<Statistic> budget;
  /// Of the observers' luminosities, if it was estimated.
  std::vector<double> error{};

  double luminosity(std::size_t observer, std::size_t wavelength) const;
  double mean_intensity(std::size_t probe, std::size_t wavelength) const;
  const std::vector<double>& field(const std::string& name) const;
  /// From the solver's statistics or the budget.
  double statistic(const std::string& name) const;
};

/// A manifest taken as far as the Medium. Relative paths start from tests/reference, and ../data is AFFRAY_DATA.
class Prepared {
 public:
  explicit Prepared(const std::string& manifest, const Overrides& overrides = {});
  ~Prepared();

  Medium& medium();
  const Gas& gas() const;
  const Request& request() const;
  Opacity& opacity(std::size_t index = 0);
  TransferSolver& solver();
  /// The estimate of the error costs a second run, so tests that want it say so.
  Run run() { return solve(false); }
  Run run_with_error() { return solve(true); }

 private:
  Run solve(bool with_error);

  std::unique_ptr<Synthesis> synthesis_;
};

Run run_text(const std::string& manifest, const Overrides& overrides = {});
/// Runs tests/reference/NAME.yaml.
Run run_reference(const std::string& name, const Overrides& overrides = {});
/// The text of tests/reference/NAME.yaml.
std::string reference_manifest(const std::string& name);
std::filesystem::path reference_path(const std::string& file);

/// One plugin from its manifest entry, such as "{plugin: model_shell, r_inner: 0 cm, ...}".
template <class Interface>
std::unique_ptr<Interface> create_plugin(const std::string& entry);

/// The error against tests/reference/NAME.tsv, as its README defines it. Where it is worst goes to the test's log.
double table_error(const Run& run, const std::string& name);

struct SpectrumScore {
  double shape_distance = 0;
  double luminosity_ratio = 0;
};

/// The mean spectrum against a file of wavelengths (Å) and luminosities (erg/s/Å), from 3000 to 9000 Å.
SpectrumScore score_spectrum(const Run& run, const std::filesystem::path& spectrum);

/// A new folder, removed with all that it holds.
class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Makes folders as needed, and returns the file's path.
  std::filesystem::path write(const std::string& name, const std::string& contents) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& file);

/// A file or folder below AFFRAY_DATA.
std::filesystem::path data_path(const std::string& relative);
/// Skips a test without AFFRAY_DATA: BOOST_AUTO_TEST_CASE(name, *needs_data()).
boost::unit_test::precondition needs_data();

boost::test_tools::assertion_result contains(const std::string& text, const std::vector<std::string>& words);
/// Whether `action` throws an InputError whose message contains all the words.
boost::test_tools::assertion_result is_refused(const std::function<void()>& action,
                                               const std::vector<std::string>& words);

}  // namespace affray::test

#define AFFRAY_CHECK_REFUSED(expression, ...) \
  BOOST_TEST(::affray::test::is_refused([&] { static_cast<void>(expression); }, {__VA_ARGS__}))
