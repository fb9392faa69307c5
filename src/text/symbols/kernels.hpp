#pragma once

// The loops behind the other headers here, once for each instruction set.

#include <cstdint>
#include <string_view>
#include <vector>

#include "text/symbols/letters.hpp"
#include "text/symbols/packed.hpp"
#include "text/symbols/shifted_runs.hpp"
#include "text/symbols/word_filter.hpp"

namespace slpack::symbols {

/// Each member keeps the contract of the function it is named after.
struct Kernels {
  std::string_view name;
  decltype(&symbols::copy_bases) copy_bases;
  decltype(&symbols::common_prefix) common_prefix;
  decltype(&symbols::common_suffix) common_suffix;
  decltype(&symbols::pack_letters) pack_letters;
  decltype(&symbols::unpack_letters) unpack_letters;
  decltype(&symbols::to_lower_case) to_lower_case;
  decltype(&symbols::to_uracil) to_uracil;
  decltype(&symbols::prefix_in_range) prefix_in_range;
  decltype(&symbols::filter_words) filter_words;
  decltype(&symbols::has_shifted_run) has_shifted_run;
};

/// One symbol at a time. They finish what is too short for a vector, and the tests compare the rest with
/// them.
extern const Kernels kPlainKernels;

/// Those that this processor can run, the fastest first and the plain ones last.
std::vector<Kernels> supported_kernels();

inline const Kernels& fastest_kernels() {
  static const Kernels fastest = supported_kernels().front();
  return fastest;
}

}  // namespace slpack::symbols
