#include "march/pipeline.hpp"

namespace affray::affine {

// Members talk after every bin and clusters after every block, so neighbouring ranks are members.
Pipeline::Pipeline(const Ranks& ranks, std::size_t clusters, std::size_t first_block, std::size_t blocks)
    : members_(ranks.split(ranks.index() / (ranks.count() / clusters))),
      relay_(ranks.split(members_->index())),
      first_block_(first_block),
      blocks_(blocks) {}

void Pipeline::send(Cargo cargo, std::string message, std::size_t for_block) const {
  relay_->post(std::move(message), cluster_of(for_block), static_cast<int>(cargo));
}

std::string Pipeline::receive(Cargo cargo, std::size_t from_block) const {
  return relay_->receive(cluster_of(from_block), static_cast<int>(cargo));
}

}  // namespace affray::affine
