#pragma once

#include <memory>
#include <string_view>

#include "affray/job.hpp"

namespace affray {

/// The processes of this program. MPI is started only under a launcher, since a start without one is slow and can fail.
class AFFRAY_API Launch {
 public:
  /// Silences the log of all ranks but the first, and divides the cores of a machine among its ranks.
  Launch();
  ~Launch();
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;

  const Ranks& ranks() const;
  /// Throws an InputError if the launcher counts other tasks than MPI does, as an srun without PMI would.
  void require_all_tasks() const;
  /// Logs an error. Under a launcher only one rank does, however many fail, and all ranks are ended.
  void fail(std::string_view message, int status) const;

 private:
  struct Mpi;
  std::unique_ptr<Mpi> mpi_;
};

}  // namespace affray
