#pragma once

#include <fcntl.h>
#include <unistd.h>

#include "support/support.hpp"

namespace affray::test {

/// What `action` writes to standard error. It must not throw.
inline std::string captured_log(const std::function<void()>& action) {
  const TempFolder folder;
  const int terminal = dup(STDERR_FILENO);
  const int log = creat((folder / "log").c_str(), S_IRUSR | S_IWUSR);
  dup2(log, STDERR_FILENO);
  BOOST_CHECK_NO_THROW(action());
  dup2(terminal, STDERR_FILENO);
  close(log);
  close(terminal);
  return read_file(folder / "log");
}

}  // namespace affray::test
