#include "data/readers.hpp"

#include "data/builtin.hpp"

namespace affray::lte {

std::vector<Element> load_elements(const std::optional<std::filesystem::path>& path,
                                   std::span<const int> atomic_numbers) {
  std::vector<Element> elements;
  for (const int atomic_number : atomic_numbers) {
    elements.push_back({atomic_number});
  }
  if (path) {
    read_supernu(*path, elements);
  }
  for (Element& element : elements) {
    add_higher_stages(element);
    if (!path) {
      add_builtin_lines(element);
    }
  }
  return elements;
}

}  // namespace affray::lte
