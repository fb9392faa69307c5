#pragma once

// Simulated proteins.

#include <string>
#include <string_view>

#include "tests/support/genomes.hpp"

namespace slpack::test {

inline constexpr std::string_view kAminoAcidLetters = "ACDEFGHIKLMNPQRSTVWY";

inline std::string random_protein(Random& random, std::size_t length) {
  return random_text(random, length, kAminoAcidLetters);
}

/// With about one residue in `spacing` substituted, and a twentieth as many indels.
inline std::string homologue(Random& random, std::string_view protein, unsigned spacing) {
  std::string result;
  for (const char residue : protein) {
    if (random() % spacing != 0) {
      result += residue;
    } else {
      result += random_protein(random, random() % 20 == 0 ? random() % 4 : 1);
    }
  }
  return result;
}

}  // namespace slpack::test
