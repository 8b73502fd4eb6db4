#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <map>

#include "core/plugins/test_plugins.hpp"
#include "support/support.hpp"

namespace affray::test {

struct Exit {
  int status = 0;  ///< as a shell reports it: 128 + N after signal N
  std::string output;
  std::string log;
};

/// To stand before the program.
inline std::string on_ranks(int count) {
  // Open MPI leaks from modules that it has unloaded, which no suppression can name.
  return "ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 '" AFFRAY_MPIEXEC
         "' --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 --mca pml ob1 --mca btl self,vader -n " +
         std::to_string(count);
}

inline std::size_t occurrences(const std::string& text, const std::string& word) {
  std::size_t count = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
    ++count;
  }
  return count;
}

/// A fixture that runs the real program in a folder of its own, which holds the black sphere as m.yaml.
struct Program : WithTestPlugins {
  Program() { folder.write("m.yaml", black_sphere); }

  /// `arguments` are read by the shell, and so is `before`, which stands in front of the program's name.
  Exit affray(const std::string& arguments, const std::string& before = "") const {
    const TempFolder streams;
    const std::string line = "cd '" + folder.path().string() + "' && " + before + " '" AFFRAY_PROGRAM "' " + arguments +
                             " >'" + (streams / "out").string() + "' 2>'" + (streams / "log").string() + "'";
    const int status = std::system(line.c_str());
    return {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), read_file(streams / "out"),
            read_file(streams / "log")};
  }

  /// Starts a run whose log goes into a pipe, and signals it once it has saved so many checkpoints.
  Exit interrupted(const std::string& arguments, int checkpoints, const std::string& signal) const {
    folder.write("stop.sh",
                 "mkfifo pipe\n\"$@\" 2>pipe &\nseen=0\nwhile read -r line; do\n  echo \"$line\" >&2\n"
                 "  case $line in *saved*) seen=$((seen + 1)); [ $seen = " +
                     std::to_string(checkpoints) + " ] && kill -" + signal +
                     " $!;; esac\ndone <pipe\nrm pipe\nwait $!\n");
    return affray(arguments, "sh stop.sh");
  }

  /// Every file in the folder, hidden ones too, with its contents.
  std::map<std::string, std::string> files() const {
    std::map<std::string, std::string> contents;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.path())) {
      contents[entry.path().string()] = entry.is_regular_file() ? read_file(entry.path()) : "";
    }
    return contents;
  }

  TempFolder folder;
};

}  // namespace affray::test
