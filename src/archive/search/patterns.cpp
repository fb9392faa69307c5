#include "archive/search/patterns.hpp"

#include <algorithm>

#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::search {

unsigned bases_of(char code) {
  constexpr std::string_view kByMask = "-ACMGRSVTWYHKDBN";
  const char upper = ascii::upper(code);
  const std::size_t mask = kByMask.find(upper == 'U' ? 'T' : upper);
  return mask == std::string_view::npos ? 0 : static_cast<unsigned>(mask);
}

bool is_nucleotide(std::string_view pattern) {
  return std::all_of(pattern.begin(), pattern.end(), [](char code) { return bases_of(code) != 0; });
}

void Patterns::add(std::string_view name, std::string_view letters) {
  if (size() == kMaxCount) throw Error("there are more than 2^31 patterns");
  PatternEntry entry{texts_.end(), texts_.end(), letters.size(), 0};
  texts_.add(letters);
  if (!name.empty()) {
    entry.name = texts_.end();
    texts_.add(name);
  }
  entries_.push_back(entry);
}

std::string Patterns::letters(std::uint64_t index) {
  std::uint64_t place = entries_.view(index).letters;
  return texts_.read(place);
}

std::string Patterns::name(std::uint64_t index) {
  std::uint64_t place = entries_.view(index).name;
  return texts_.read(place);
}

}  // namespace slpack::search
