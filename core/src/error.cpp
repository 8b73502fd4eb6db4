#include "affray/error.hpp"

namespace affray {
namespace {

std::string prefix(const Place& place) {
  std::string text = place.file;
  if (place.line > 0) {
    text += (text.empty() ? "line " : ":") + std::to_string(place.line);
  }
  if (!text.empty()) {
    text += ": ";
  }
  return place.key.empty() ? text : text + place.key + ": ";
}

}  // namespace

InputError::InputError(const Place& place, const std::string& cause) : std::runtime_error(prefix(place) + cause) {}

}  // namespace affray
