#pragma once

#include <memory>

#include "affray/job.hpp"

namespace affray::affine {

/// How the ranks share a march. They form clusters, which take blocks of bins in turn and hand their photons on; while
/// one moves the photons, the next prepares its opacities and the last follows its sight lines. The members of a
/// cluster divide its directions, sight lines and opacities.
class Pipeline {
 public:
  /// What one cluster sends to the same member of another.
  enum class Cargo { photons, sight_lines, radiation };

  /// `clusters` must divide the number of ranks.
  Pipeline(const Ranks& ranks, std::size_t clusters, std::size_t first_block, std::size_t blocks);

  const Ranks& members() const { return *members_; }
  std::size_t clusters() const { return relay_->count(); }
  /// Blocks go round the clusters, and so form rounds.
  std::size_t cluster_of(std::size_t block) const { return (block - first_block_) % clusters(); }
  std::size_t own_cluster() const { return relay_->index(); }

  /// Whether another cluster did the block before, and whether one does the block after.
  bool inherits(std::size_t block) const { return clusters() > 1 && block > first_block_; }
  bool hands_on(std::size_t block) const { return clusters() > 1 && block + 1 < blocks_; }
  void send(Cargo cargo, std::string message, std::size_t for_block) const;
  std::string receive(Cargo cargo, std::size_t from_block) const;

 private:
  std::unique_ptr<Ranks> members_;
  std::unique_ptr<Ranks> relay_;
  std::size_t first_block_;
  std::size_t blocks_;
};

}  // namespace affray::affine
