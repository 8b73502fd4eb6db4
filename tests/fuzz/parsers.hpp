#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace affray::test {

/// One of our parsers, for the property tests and for libFuzzer. A form feed in the input starts a second file.
struct Parser {
  std::string name;
  /// Inputs that it accepts.
  std::vector<std::string> seeds;
  /// Writes the input in a folder and reads it. Bad input is an InputError; any other exception is a fault, and so is
  /// an answer that is not physical.
  std::function<void(const std::filesystem::path& folder, const std::string& input)> read;
};

const std::vector<Parser>& parsers();

}  // namespace affray::test
