#pragma once

// Simulated sequences, and plain models of what the product does to them.

#include <algorithm>
#include <random>
#include <string>
#include <string_view>

namespace slpack::test {

using Random = std::mt19937_64;

inline std::string random_text(Random& random, std::size_t size, std::string_view letters = "ACGT") {
  std::string text(size, ' ');
  for (char& letter : text) letter = letters[random() % letters.size()];
  return text;
}

inline std::string random_bytes(Random& random, std::size_t size) {
  std::string text(size, ' ');
  for (char& byte : text) byte = static_cast<char>(random());
  return text;
}

inline std::string reverse_complement(std::string_view letters) {
  constexpr std::string_view kFrom = "ACGTURYKMBVDHacgturykmbvdh";
  constexpr std::string_view kTo = "TGCAAYRMKVBHDtgcaayrmkvbhd";
  std::string result(letters.rbegin(), letters.rend());
  for (char& letter : result) {
    if (const std::size_t at = kFrom.find(letter); at != std::string_view::npos) letter = kTo[at];
  }
  return result;
}

/// `bases` with that many substitutions, insertions and deletions, mostly the first.
inline std::string mutated(Random& random, std::string bases, std::size_t mutations) {
  for (std::size_t i = 0; i < mutations; ++i) {
    const std::size_t at = random() % bases.size();
    const std::uint64_t kind = random() % 10;
    if (kind == 0) {
      bases.insert(at, random_text(random, 1 + random() % 8));
    } else if (kind == 1 && bases.size() > 16) {
      bases.erase(at, 1 + random() % 8);
    } else {
      bases[at] = bases[at] == 'A' ? 'C' : 'A';
    }
  }
  return bases;
}

/// New text, copies of earlier text on either strand, diverged ones, tandem repeats and palindromes.
inline std::string repetitive_genome(Random& random, std::size_t size) {
  std::string bases = random_text(random, 40);
  while (bases.size() < size) {
    const std::uint64_t lot = random();
    const std::size_t length = 1 + lot % (std::size_t{8} << random() % 10);
    const std::string earlier = bases.substr(random() % bases.size(), length);
    switch (random() % 6) {
      case 0:
        bases += random_text(random, length);
        break;
      case 1:
        bases += earlier;
        break;
      case 2:
        bases += reverse_complement(earlier);
        break;
      case 3:
        bases += mutated(random, earlier, earlier.size() / 20);
        break;
      case 4:
        bases += reverse_complement(bases.substr(bases.size() - std::min(length, bases.size())));
        break;
      default:
        for (std::size_t period = 1 + random() % 40, i = 0; i < length; ++i)
          bases += bases[bases.size() - period];
    }
  }
  bases.resize(size);
  return bases;
}

/// Over a few letters or many: random, periodic with flaws, made of runs, or made of its own pieces.
inline std::string awkward_text(Random& random, std::size_t size) {
  std::string letters =
      random() % 8 == 0 ? random_bytes(random, 200) : std::string("abcd").substr(0, 1 + random() % 4);
  for (char& letter : letters) letter |= 0x40;  // So that it cannot look like FASTA.
  const std::uint64_t kind = random() % 4;
  std::string text = random_text(random, kind == 0 ? size : 1 + random() % 6, letters);
  const std::size_t period = text.size();
  while (text.size() < size) {
    if (kind == 1) {
      text += random() % 200 == 0 ? random_text(random, 1, letters)[0] : text[text.size() - period];
    } else if (kind == 2) {
      text.append(1 + random() % 9, random_text(random, 1, letters)[0]);
    } else {
      text += text.substr(random() % 2 == 0 ? 0 : random() % text.size(), 1 + random() % text.size());
    }
  }
  text.resize(size);
  return text;
}

}  // namespace slpack::test
