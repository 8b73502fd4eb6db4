// The commands that the Python package carries out. Nothing else in the program needs Python.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

#include "commands.hpp"

namespace affray {
namespace {

std::vector<char*> as_argv(std::vector<std::string>& words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) {
    argv.push_back(word.data());
  }
  argv.push_back(nullptr);
  return argv;
}

bool has_libraries(const std::string& python) {
  std::vector<std::string> words{python, "-c",
                                 "import sys, importlib.util as u\n"
                                 "sys.exit(not all(map(u.find_spec, ['astropy', 'h5py', 'matplotlib'])))"};
  pid_t child = 0;
  int status = 1;
  return posix_spawnp(&child, python.c_str(), nullptr, nullptr, as_argv(words).data(), environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

std::string find_python() {
  const char* chosen = std::getenv("AFFRAY_PYTHON");
  const bool is_chosen = chosen != nullptr && *chosen != '\0';
  // The engine of 'affray fit' serves the Python of the build.
  using Names = std::vector<const char*>;
  for (const char* python : is_chosen ? Names{chosen} : Names{AFFRAY_BUILD_PYTHON, "/usr/bin/python3", "python3"}) {
    if (has_libraries(python)) {
      return python;
    }
  }
  throw std::runtime_error(
      (is_chosen ? "AFFRAY_PYTHON does not name a" : "there is no") +
      std::string(" Python with astropy, h5py and matplotlib; install python3-astropy, python3-h5py and "
                  "python3-matplotlib, or set AFFRAY_PYTHON to one that has them"));
}

}  // namespace

void hand_to_python(std::string_view command, const std::vector<std::string>& words) {
  std::string path = (installation_prefix() / "share/affray/python").string();
  if (const char* users = std::getenv("PYTHONPATH"); users != nullptr && *users != '\0') {
    path.append(":").append(users);
  }
  setenv("PYTHONPATH", path.c_str(), 1);
  // A script in the working folder must not stand in for a library.
  setenv("PYTHONSAFEPATH", "1", 1);
  std::vector<std::string> line{find_python(), "-B", "-m", "affray", std::string(command)};
  line.insert(line.end(), words.begin(), words.end());
  execvp(line.front().c_str(), as_argv(line).data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + line.front());
}

}  // namespace affray
