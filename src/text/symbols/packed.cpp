#include "text/symbols/packed.hpp"

#include "text/symbols/kernels.hpp"

namespace slpack::symbols::detail {

void copy_long(const std::uint8_t* from, std::uint64_t from_at, std::uint64_t count, bool reversed,
               std::uint8_t* to, std::uint64_t to_at) {
  fastest_kernels().copy_bases(from, from_at, count, reversed, to, to_at);
}

std::uint64_t long_prefix(const std::uint8_t* a, std::uint64_t a_at, const std::uint8_t* b,
                          std::uint64_t b_at, std::uint64_t limit) {
  return fastest_kernels().common_prefix(a, a_at, b, b_at, limit);
}

std::uint64_t long_suffix(const std::uint8_t* a, std::uint64_t a_end, const std::uint8_t* b,
                          std::uint64_t b_end, std::uint64_t limit) {
  return fastest_kernels().common_suffix(a, a_end, b, b_end, limit);
}

}  // namespace slpack::symbols::detail
