#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "affray/parameters.hpp"
#include "data/atomic_data.hpp"

namespace affray::lte {

/// The `include` and `exclude` keys: which ions keep their lines.
class LineSelection {
 public:
  explicit LineSelection(const Settings& settings);

  /// Removes the lines that are not selected.
  void apply(std::span<Element> elements) const;

 private:
  /// "Fe" or "Fe II".
  struct Choice {
    std::string text;
    int atomic_number = 0;
    std::optional<int> charge{};

    bool covers(int other_atomic_number, std::optional<int> other_charge) const {
      return atomic_number == other_atomic_number && (!charge || charge == other_charge);
    }
  };

  static std::vector<Choice> parse(const Settings& settings, const std::string& key);
  bool keeps(int atomic_number, int charge) const;

  bool includes_all_;
  std::vector<Choice> included_;
  std::vector<Choice> excluded_;
};

}  // namespace affray::lte
