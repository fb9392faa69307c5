#include "archive/search/patterns.hpp"

#include "slpack/error.hpp"

namespace slpack::search {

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
