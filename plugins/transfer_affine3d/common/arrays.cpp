#include "common/arrays.hpp"

#include <sys/mman.h>

#include <memory>

namespace affray::affine {

void* allocate_array(std::size_t bytes) {
  void* const array = ::operator new(bytes, ArrayAllocator<float>::alignment);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  void* first_page = array;
  if (std::align(huge_page, huge_page, first_page, bytes) != nullptr) {
    madvise(first_page, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // only advice: a refusal costs just time
  }
#endif
  return array;
}

}  // namespace affray::affine
