#include <cstdlib>
#include <fstream>
#include <sstream>

#include "support/support.hpp"

namespace affray::test {

namespace fs = std::filesystem;
using boost::test_tools::assertion_result;

namespace {

std::string data_folder() {
  const char* folder = std::getenv("AFFRAY_DATA");
  return folder != nullptr ? folder : "";
}

assertion_result has_data(boost::unit_test::test_unit_id /*test*/) {
  assertion_result found(!data_folder().empty());
  found.message() << "AFFRAY_DATA is not set";
  return found;
}

}  // namespace

TempFolder::TempFolder() {
  std::string name = (fs::temp_directory_path() / "affray-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), name);
  }
  path_ = fs::canonical(name);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempFolder::write(const std::string& name, const std::string& contents) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  if (!(std::ofstream(file, std::ios::binary) << contents << std::flush)) {
    throw std::runtime_error("cannot write " + file.string());
  }
  return file;
}

std::string read_file(const fs::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw std::runtime_error("cannot read " + file.string());
  }
  std::ostringstream contents;
  contents << stream.rdbuf();
  return contents.str();
}

fs::path reference_path(const std::string& file) { return fs::path(AFFRAY_REFERENCE_FOLDER) / file; }

fs::path data_path(const std::string& relative) {
  if (data_folder().empty()) {
    throw std::logic_error("this test reads AFFRAY_DATA, so it must be decorated with needs_data()");
  }
  return fs::absolute(data_folder()) / relative;
}

boost::unit_test::precondition needs_data() { return boost::unit_test::precondition(&has_data); }

assertion_result contains(const std::string& text, const std::vector<std::string>& words) {
  assertion_result result(true);
  for (const std::string& word : words) {
    if (text.find(word) == std::string::npos) {
      result = false;
      result.message() << "\n\"" << word << "\" is not in: " << text;
    }
  }
  return result;
}

assertion_result is_refused(const std::function<void()>& action, const std::vector<std::string>& words) {
  try {
    action();
  } catch (const InputError& error) {
    return contains(error.what(), words);
  }
  assertion_result result(false);
  result.message() << "\nno InputError was thrown";
  return result;
}

}  // namespace affray::test
