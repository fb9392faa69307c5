#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "slpack/search.hpp"

#pragma GCC visibility push(default)
namespace slpack {

/// Two primers, each written from 5' to 3' as it would be ordered. They may have IUPAC codes, and I
/// for inosine.
struct PrimerPair {
  /// Empty for FORWARD_REVERSE.
  std::string name;
  std::string forward;
  std::string reverse;
};

/// What lies between two primers that face each other, both included. The views last only for the call that
/// gets it.
struct Amplicon {
  std::string_view sample;
  std::string_view record;
  /// The name of the pair.
  std::string_view primers;
  /// On the record's own strand, counted from 0, less the end. Across the origin, `end` is past the record's.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  /// Whether the forward primer is at `end`, on the other strand.
  bool reverse = false;
  unsigned forward_mismatches = 0;
  unsigned reverse_mismatches = 0;
};

/// PCR on the nucleotide records. Every site of one primer makes a product with every site of the other that
/// faces it and is near enough.
struct AmpliconRequest {
  std::vector<PrimerPair> primers;
  /// More pairs: tables with a name, a forward and a reverse primer in each row. Only one may be "-".
  std::vector<std::string> primer_files;
  /// Substitutions allowed in each primer.
  unsigned mismatches = 0;
  /// Of a product, with its primers.
  std::uint64_t max_length = 10'000;
  /// As in a SearchRequest.
  bool circular = false;
  std::vector<std::string> samples;
  std::vector<std::string> sample_lists;

  /// Gets the products by sample, record and start. On any thread, but one call at a time.
  std::function<void(const Amplicon&)> on_product;
  /// After each of those calls, gets the product's letters in parts, from the forward primer on.
  std::function<void(std::string_view)> on_letters;
  /// Counts products, with a column for each pair.
  CountTable table;

  /// As in a SearchRequest.
  bool ambiguous = false;
  /// So many letters at the 3' end of each primer must match, whatever `mismatches` allows.
  unsigned exact_end = 0;
};

}  // namespace slpack
#pragma GCC visibility pop
