#pragma once

#include <boost/mpi/communicator.hpp>
#include <list>
#include <optional>
#include <vector>

#include "affray/job.hpp"

namespace affray {

class MpiRanks final : public Ranks {
 public:
  explicit MpiRanks(boost::mpi::communicator communicator) : communicator_(std::move(communicator)) {}
  ~MpiRanks() override;
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  std::size_t count() const override { return count_; }
  std::size_t index() const override { return index_; }
  void sum(std::span<float> values) const override;
  void sum(std::span<double> values) const override;
  void broadcast(std::span<float> values, std::size_t from) const override;
  void post(std::string message, std::size_t to, int channel) const override;
  std::string receive(std::size_t from, int channel) const override;
  std::unique_ptr<Ranks> split(std::size_t group) const override;
  /// A rank whose message on this channel waits to be received, if any.
  std::optional<std::size_t> sender(int channel) const;

 private:
  struct Posted {
    std::uint64_t size;
    std::string bytes;
    std::vector<boost::mpi::request> requests;
  };

  boost::mpi::communicator communicator_;
  std::size_t count_ = communicator_.size();
  std::size_t index_ = communicator_.rank();
  mutable std::list<Posted> posted_;
};

}  // namespace affray
