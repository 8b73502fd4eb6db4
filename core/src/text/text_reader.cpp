#include <fmt/core.h>

#include <algorithm>

#include "affray/text_input.hpp"
#include "text/byte_source.hpp"
#include "text/not_a_number.hpp"
#include "text/text_decoder.hpp"

namespace affray {
namespace {

constexpr std::size_t longest_line = std::size_t{16} << 20;
constexpr std::size_t most_blank_lines = 100000;

}  // namespace

struct TextReader::State {
  explicit State(const std::filesystem::path& path) : file(path.string()), source(path) {}

  /// Drops the lines already read and appends a block. False at the end of the file.
  bool refill() {
    text.erase(0, start);
    start = 0;
    if (text.size() > longest_line) {
      throw InputError({file, line + 1}, fmt::format("the line is longer than {} MiB", longest_line >> 20));
    }
    std::string block = source.read_block();
    if (block.empty()) {
      return false;
    }
    try {
      text += decoder.decode(std::move(block));
    } catch (const std::range_error& error) {
      throw InputError({file}, error.what());
    }
    return true;
  }

  std::string file;
  ByteSource source;
  TextDecoder decoder{};
  std::string text{};
  std::size_t start = 0;
  std::size_t line = 0;
  std::size_t blank_lines = 0;
  bool after_carriage_return = false;
};

TextReader::TextReader(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
TextReader::~TextReader() = default;

std::optional<std::string_view> TextReader::next_line() {
  State& state = *state_;
  if (state.start == state.text.size() && !state.refill()) {
    return std::nullopt;
  }
  if (state.after_carriage_return && state.text[state.start] == '\n') {
    ++state.start;
  }
  std::size_t length = 0;
  bool ended = false;
  do {
    const std::string_view rest = std::string_view(state.text).substr(state.start);
    length =
        std::find_if(rest.begin() + length, rest.end(), [](char c) { return c == '\n' || c == '\r'; }) - rest.begin();
    ended = length < rest.size();
  } while (!ended && state.refill());
  if (!ended && length == 0) {
    return std::nullopt;
  }
  const std::string_view line = std::string_view(state.text).substr(state.start, length);
  state.after_carriage_return = ended && state.text[state.start + length] == '\r';
  state.start += ended ? length + 1 : length;
  ++state.line;
  state.blank_lines = line.find_first_not_of(" \t") == std::string_view::npos ? state.blank_lines + 1 : 0;
  if (state.blank_lines > most_blank_lines) {
    throw InputError(place(), fmt::format("more than {} blank lines in a row", most_blank_lines));
  }
  return line;
}

Place TextReader::place(std::string key) const { return {state_->file, state_->line, std::move(key)}; }

double TextReader::number(std::string_view field, std::string_view what) const {
  if (const auto value = parse_number(field)) {
    return *value;
  }
  throw not_a_number(place(), field, what);
}

}  // namespace affray
