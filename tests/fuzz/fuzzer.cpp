// libFuzzer's entry points, for the parser that AFFRAY_PARSER names. scripts/sanitize runs them.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "affray/error.hpp"
#include "fuzz/parsers.hpp"
#include "log/console.hpp"

namespace {

const affray::test::Parser* fuzzed = nullptr;

}  // namespace

/// Without a parser it lists their names. The seeds go to ./corpus, and each input to ./scratch.
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*words*/) {
  const char* wanted = std::getenv("AFFRAY_PARSER");
  const auto& all = affray::test::parsers();
  const auto found = std::ranges::find(all, wanted != nullptr ? wanted : "", &affray::test::Parser::name);
  if (found == all.end()) {
    std::ranges::for_each(all, [](const auto& parser) { std::cout << parser.name << '\n'; });
    std::exit(wanted == nullptr ? 0 : 2);
  }
  fuzzed = &*found;
  setenv("AFFRAY_CACHE", "", 1);
  affray::log_errors_only();
  std::filesystem::create_directories("corpus");
  std::filesystem::create_directories("scratch");
  for (std::size_t i = 0; i < fuzzed->seeds.size(); ++i) {
    std::ofstream("corpus/seed-" + std::to_string(i), std::ios::binary) << fuzzed->seeds[i];
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    fuzzed->read(std::filesystem::absolute("scratch"), {bytes, bytes + size});
  } catch (const affray::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
