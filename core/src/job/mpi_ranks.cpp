#include "job/mpi_ranks.hpp"

#include <algorithm>
#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/mpi/datatype.hpp>
#include <boost/mpi/exception.hpp>
#include <boost/mpi/nonblocking.hpp>

#include "affray/log.hpp"
#include "affray/warning.hpp"

namespace affray {
namespace {

/// MPI counts in int, so long arrays go in pieces.
template <class Value, class Transfer>
void in_mpi_pieces(std::span<Value> values, const Transfer& transfer) {
  constexpr std::size_t longest = 1 << 27;
  for (std::size_t first = 0; first < values.size(); first += longest) {
    transfer(&values[first], static_cast<int>(std::min(longest, values.size() - first)));
  }
}

template <class Value>
void sum_over(const boost::mpi::communicator& communicator, std::span<Value> values) {
  in_mpi_pieces(values, [&](Value* piece, int length) {
    // Boost's all_reduce() in place dereferences MPI_IN_PLACE, which is undefined behaviour.
    const int status =
        MPI_Allreduce(MPI_IN_PLACE, piece, length, boost::mpi::get_mpi_datatype(Value{}), MPI_SUM, communicator);
    if (status != MPI_SUCCESS) {
      throw boost::mpi::exception("MPI_Allreduce", status);
    }
  });
}

}  // namespace

MpiRanks::~MpiRanks() {
  if (std::uncaught_exceptions() > 0) {
    // The receivers may never ask. The process is about to end, and until then MPI may still read the buffers.
    static std::list<Posted> abandoned;
    abandoned.splice(abandoned.end(), posted_);
  }
  try {
    for (Posted& posted : posted_) {
      boost::mpi::wait_all(posted.requests.begin(), posted.requests.end());
    }
  } catch (const std::exception& error) {
    log_warning(Doubt::job, error.what());
  }
}

void MpiRanks::sum(std::span<float> values) const { sum_over(communicator_, values); }
void MpiRanks::sum(std::span<double> values) const { sum_over(communicator_, values); }

void MpiRanks::broadcast(std::span<float> values, std::size_t from) const {
  in_mpi_pieces(values, [&](float* piece, int length) {
    boost::mpi::broadcast(communicator_, piece, length, static_cast<int>(from));
  });
}

void MpiRanks::post(std::string message, std::size_t to, int channel) const {
  posted_.remove_if(
      [](Posted& posted) { return boost::mpi::test_all(posted.requests.begin(), posted.requests.end()); });
  posted_.push_back({message.size(), std::move(message), {}});
  Posted& posted = posted_.back();
  const auto send = [&](const auto* piece, int length) {
    posted.requests.push_back(communicator_.isend(static_cast<int>(to), channel, piece, length));
  };
  send(&posted.size, 1);
  in_mpi_pieces(std::span(posted.bytes), send);
}

std::string MpiRanks::receive(std::size_t from, int channel) const {
  const auto take = [&](auto* piece, int length) {
    communicator_.recv(static_cast<int>(from), channel, piece, length);
  };
  std::uint64_t size = 0;
  take(&size, 1);
  std::string message(size, '\0');
  in_mpi_pieces(std::span(message), take);
  return message;
}

std::optional<std::size_t> MpiRanks::sender(int channel) const {
  const auto notice = communicator_.iprobe(boost::mpi::any_source, channel);
  return notice ? std::optional<std::size_t>(notice->source()) : std::nullopt;
}

std::unique_ptr<Ranks> MpiRanks::split(std::size_t group) const {
  return std::make_unique<MpiRanks>(communicator_.split(static_cast<int>(group)));
}

}  // namespace affray
