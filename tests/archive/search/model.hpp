#pragma once

// Search as the manual states it, by a plain scan of the unpacked text.

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "slpack/search.hpp"
#include "tests/support/genomes.hpp"

namespace slpack::test {

struct Entry {
  std::string sample;
  std::string name;
  std::string letters;
  bool is_fasta = true;
  bool is_protein = false;

  [[nodiscard]] bool is_bases() const { return is_fasta && !is_protein; }
};

inline bool code_allows(char code, char letter) {
  static const std::map<int, std::string_view> kCodes = {
      {'A', "A"},    {'C', "C"},    {'G', "G"},   {'T', "TU"},   {'U', "TU"}, {'R', "AG"},
      {'Y', "CTU"},  {'S', "CG"},   {'W', "ATU"}, {'K', "GTU"},  {'M', "AC"}, {'B', "CGTU"},
      {'D', "AGTU"}, {'H', "ACTU"}, {'V', "ACG"}, {'N', "ACGTU"}};
  static const auto kTable = [] {
    std::vector<std::array<bool, 128>> table(128);
    for (const auto& [upper, letters] : kCodes) {
      for (const char base : letters) table[upper][base] = true;
    }
    return table;
  }();
  return kTable[std::toupper(code)][std::toupper(letter)];
}

inline bool share_a_base(char code, char other) {
  for (const char base : {'A', 'C', 'G', 'T'}) {
    if (code_allows(other, base) && code_allows(code, base)) return true;
  }
  return false;
}

inline std::string line_of(const Hit& hit) {
  return fmt::format("{} {} {}-{} {} {} {}", hit.sample, hit.record, hit.begin, hit.end, hit.pattern,
                     hit.reverse ? '-' : '+', hit.mismatches);
}

/// One strand of one pattern, in one entry.
class PlainScan {
 public:
  struct Place {
    int begin;
    int end;
    int errors;
  };

  PlainScan(const Entry& entry, const std::string& pattern, const SearchRequest& request)
      : entry_(entry),
        size_(static_cast<int>(entry.letters.size())),
        length_(static_cast<int>(pattern.size())),
        most_(static_cast<int>(request.mismatches + request.edits)),
        is_circle_(request.circular && entry.is_fasta),
        is_ambiguous_(request.ambiguous && entry.is_bases()) {
    const auto as_dna = [](int letter) { return std::toupper(letter) == 'U' ? 'T' : std::toupper(letter); };
    for (const char code : pattern) {
      for (int letter = 0; letter < 128; ++letter) {
        const bool is_same = !entry.is_bases() ? std::tolower(code) == std::tolower(letter)
                             : request.literal ? as_dna(code) == as_dna(letter)
                             : is_ambiguous_   ? share_a_base(code, static_cast<char>(letter))
                                               : code_allows(code, static_cast<char>(letter));
        costs_.push_back(is_same ? 0 : 1);
      }
    }
  }

  [[nodiscard]] std::vector<Place> without_indels() const {
    std::vector<Place> places;
    for (int at = 0; length_ <= size_ && at < (is_circle_ ? size_ : size_ - length_ + 1); ++at) {
      int errors = 0;
      for (int i = 0; i < length_ && errors <= most_; ++i) errors += cost(i, at + i);
      if (errors <= most_ && !is_unknown_before(at + length_)) places.push_back({at, at + length_, errors});
    }
    return places;
  }

  [[nodiscard]] std::vector<Place> with_indels() const {
    const auto rank = [&](const Place& place) {
      return std::pair(place.errors, std::abs(place.end - place.begin - length_));
    };
    const int outside = is_circle_ ? 2 * (length_ + most_) : 0;
    std::vector<Place> places;
    std::vector<int> column(length_ + 1);
    std::iota(column.begin(), column.end(), 0);
    for (int end = 1 - outside; end <= size_ + outside; ++end) {
      advance(column, 0, end - 1, false);
      if (column.back() > most_ || is_unknown_before(end)) continue;
      const Place place{best_start(end, column.back(), -outside), end, column.back()};
      if (places.empty() || end - places.back().end > std::max(2 * most_, length_ / 2)) {
        places.push_back(place);
      } else if (rank(place) < rank(places.back())) {
        places.back() = place;
      }
    }
    std::erase_if(
        places, [&](const Place& at) { return at.end <= 0 || at.end > size_ || at.end - at.begin > size_; });
    for (Place& at : places) at = at.begin < 0 ? Place{at.begin + size_, at.end + size_, at.errors} : at;
    return places;
  }

  /// Whether the pattern's letters [first, end) all match, at a place without indels.
  [[nodiscard]] bool is_exact(const Place& place, int first, int end) const {
    for (int i = std::max(first, 0); i < std::min(end, length_); ++i) {
      if (cost(i, place.begin + i) != 0) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] bool is_unknown_before(int end) const {
    int known = 0;
    int unknown = 0;
    for (int at = is_circle_ ? end - length_ : std::max(0, end - length_); is_ambiguous_ && at < end; ++at)
      ++(std::toupper(entry_.letters[(at % size_ + size_) % size_]) == 'N' ? unknown : known);
    return unknown != 0 && 2 * known < length_;
  }

  [[nodiscard]] int cost(int in_pattern, int in_text) const {
    return costs_.data()[128 * in_pattern + entry_.letters.data()[(in_text % size_ + size_) % size_]];
  }

  /// One column of the textbook table.
  void advance(std::vector<int>& column, int top, int in_text, bool backwards) const {
    int* cells = column.data();
    int diagonal = std::exchange(cells[0], top);
    for (int i = 1; i <= length_; ++i) {
      const int gap = 1 + (cells[i] < cells[i - 1] ? cells[i] : cells[i - 1]);
      const int pair = diagonal + cost(backwards ? length_ - i : i - 1, in_text);
      diagonal = cells[i];
      cells[i] = gap < pair ? gap : pair;
    }
  }

  [[nodiscard]] int best_start(int end, int errors, int first) const {
    std::vector<int> column(length_ + 1);
    std::iota(column.begin(), column.end(), 0);
    int best = 0;
    for (int size = 1; size <= length_ + errors && end - size >= first; ++size) {
      advance(column, size, end - size, true);
      if (column.back() == errors && std::abs(size - length_) <= std::abs(best - length_)) best = size;
    }
    return end - best;
  }

  const Entry& entry_;
  int size_;
  int length_;
  int most_;
  bool is_circle_;
  bool is_ambiguous_;
  std::vector<char> costs_;
};

inline std::vector<std::string> naive_search(const std::vector<Entry>& entries,
                                             const SearchRequest& request) {
  std::vector<std::string> hits;
  for (const Entry& entry : entries) {
    if (!request.samples.empty() && std::ranges::count(request.samples, entry.sample) == 0) continue;
    std::set<std::tuple<int, std::size_t, int, int>> found;
    for (std::size_t variant = 0; variant < 2 * request.patterns.size(); ++variant) {
      const std::string& pattern = request.patterns[variant / 2];
      if ((variant % 2 != 0 && (request.forward_only || !entry.is_bases())) ||
          pattern.size() > entry.letters.size() + request.edits)
        continue;
      const PlainScan scan(entry, variant % 2 == 0 ? pattern : reverse_complement(pattern), request);
      for (const auto& [begin, end, errors] : request.edits != 0 ? scan.with_indels() : scan.without_indels())
        found.emplace(begin, variant, end, errors);
    }
    for (const auto& [begin, variant, end, errors] : found) {
      hits.push_back(
          line_of({entry.sample, entry.name, request.patterns[variant / 2], static_cast<std::uint64_t>(begin),
                   static_cast<std::uint64_t>(end), variant % 2 != 0, static_cast<unsigned>(errors)}));
    }
  }
  hits.resize(std::min<std::uint64_t>(hits.size(), request.max_hits));
  return hits;
}

}  // namespace slpack::test
