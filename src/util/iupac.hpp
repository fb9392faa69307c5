#pragma once

#include <algorithm>
#include <string_view>

#include "util/ascii.hpp"

namespace slpack::iupac {

/// The bases that an IUPAC code stands for, with bit 0 for A up to bit 3 for T. 0 for any other character.
constexpr unsigned bases_of(char code) {
  constexpr std::string_view kByMask = "-ACMGRSVTWYHKDBN";
  const char upper = ascii::upper(code);
  const std::size_t mask = kByMask.find(upper == 'U' ? 'T' : upper);
  return mask == std::string_view::npos ? 0 : static_cast<unsigned>(mask);
}

constexpr bool is_nucleotide(std::string_view pattern) {
  return std::all_of(pattern.begin(), pattern.end(), [](char code) { return bases_of(code) != 0; });
}

}  // namespace slpack::iupac
