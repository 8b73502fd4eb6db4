#pragma once

#include <memory>
#include <vector>

namespace affray::equilibrium {

/// Linear equations for something that flows between neighbouring nodes, and leaks from them, in a steady state.
class Network {
 public:
  explicit Network(std::size_t nodes);
  ~Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  /// Each moves `rate` times the value at `from`. Every node needs a leak, and all calls precede finish().
  void leak(std::size_t from, double rate);
  void flow(std::size_t from, std::size_t to, double rate);
  /// Adds `rate` × (its own value − the other's) to the equation of one node alone.
  void pull(std::size_t node, std::size_t other, double rate);
  void finish();
  /// The values at which each node loses what `supply` gives it.
  std::vector<double> solve(const std::vector<double>& supply) const;

 private:
  struct Equations;
  std::unique_ptr<Equations> equations_;
};

}  // namespace affray::equilibrium
