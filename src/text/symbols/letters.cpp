#include "text/symbols/letters.hpp"

#include "text/symbols/kernels.hpp"

namespace slpack::symbols {

std::size_t pack_letters(Bytes letters, Spelling spelling, std::uint8_t* packed, std::uint64_t at) {
  return fastest_kernels().pack_letters(letters, spelling, packed, at);
}

void unpack_letters(const std::uint8_t* packed, std::uint64_t at, MutableBytes letters) {
  fastest_kernels().unpack_letters(packed, at, letters);
}

void to_lower_case(MutableBytes letters) { fastest_kernels().to_lower_case(letters); }

void to_uracil(MutableBytes letters) { fastest_kernels().to_uracil(letters); }

std::size_t prefix_in_range(Bytes letters, std::uint8_t low, std::uint8_t high) {
  return fastest_kernels().prefix_in_range(letters, low, high);
}

}  // namespace slpack::symbols
