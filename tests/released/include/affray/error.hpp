#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "affray/api.hpp"

namespace affray {

/// Where in the user's input something stands. Parts that do not apply stay empty or zero.
struct Place {
  std::string file{};
  std::size_t line = 0;  ///< from 1
  std::string key{};     ///< a dotted manifest path, a dataset or a column
};

/// A fault that the user can mend. The program prints "file:line: key: cause" and exits with status 2.
class AFFRAY_API InputError : public std::runtime_error {
 public:
  InputError(const Place& place, const std::string& cause);
};

}  // namespace affray
