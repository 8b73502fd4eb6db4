#include "batch/index.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "affray/text_input.hpp"

namespace affray {
namespace {

constexpr std::array closing_columns{"status", "time_s", "luminosity_erg_s", "message"};

/// Quoted as RFC 4180 asks. An apostrophe keeps a spreadsheet from taking the text for a formula.
std::string csv_field(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string::npos &&
      !parse_number(text)) {
    text.insert(0, "'");
  }
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) {
    return text;
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

std::string csv_row(const std::string& first, const std::vector<std::string>& middle,
                    const std::vector<std::string>& last) {
  std::string row = csv_field(first);
  for (const auto* fields : {&middle, &last}) {
    for (const std::string& field : *fields) {
      row.append(",").append(csv_field(field));
    }
  }
  return row + '\n';
}

std::string csv_figure(double value) { return value < 0 ? "" : fmt::format("{:.7g}", value); }

}  // namespace

std::string status_name(MemberStatus status) {
  constexpr std::array names{"pending", "done", "not_converged", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

void refuse_foreign_index(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
    return;
  }
  const auto is_ours = [&] {
    try {
      TextReader index(path);
      const std::optional<std::string_view> header = index.next_line();
      return !header ||
             (header->starts_with("file,") && header->ends_with(fmt::format(",{}", fmt::join(closing_columns, ","))));
    } catch (const InputError&) {
      return false;
    }
  };
  if (!is_ours()) {
    throw InputError(
        {.file = path.string()},
        "this is not the index of a batch, or its columns were changed, so it is not replaced; move it, or "
        "choose another folder with -o");
  }
}

std::string format_index(const Sweep& sweep, const std::vector<IndexEntry>& entries) {
  std::string text = csv_row("file", sweep.keys(), {closing_columns.begin(), closing_columns.end()});
  for (std::size_t member = 0; member < entries.size(); ++member) {
    const IndexEntry& entry = entries[member];
    text +=
        csv_row(entry.has_result() ? sweep.name(member) + ".h5" : "", sweep.values(member),
                {status_name(entry.status), csv_figure(entry.seconds), csv_figure(entry.luminosity), entry.message});
  }
  return text;
}

}  // namespace affray
