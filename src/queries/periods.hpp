#pragma once

#include <memory>
#include <vector>

#include "queries/readable_text.hpp"
#include "queries/work.hpp"

namespace slpack::queries {

/// What the periods and covers of a text follow from.
class Prefixes {
 public:
  virtual ~Prefixes() = default;

  /// The lengths of the proper borders, ascending: one progression for each [2^k, 2^(k+1)) that has any.
  virtual std::vector<Progression> borders() = 0;
  /// Whether every letter lies in an occurrence of the border of this length.
  virtual bool covers(std::uint64_t length) = 0;
};

/// By the table of progressions (Lifshits 2007, section 3.2). It adds rules to the grammar.
std::unique_ptr<Prefixes> prefixes_by_table(slp::Slp& slp, const BalancedText& text, Work& work);

/// By reading the text through. Its room follows the longest prefix that occurs again, at 8 bytes a letter.
std::unique_ptr<Prefixes> prefixes_by_scan(ReadableText text, storage::Workspace& workspace, Work& work);

/// All the periods, and all the lengths of covers, ascending, of a text of `length` letters.
std::vector<Progression> find_periods(Prefixes& prefixes, std::uint64_t length);
std::vector<Progression> find_covers(Prefixes& prefixes, std::uint64_t length);

}  // namespace slpack::queries
