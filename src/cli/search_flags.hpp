#pragma once

#include <string>

#include "cli/flags.hpp"
#include "cli/invocation.hpp"
#include "slpack/search.hpp"

namespace slpack::cli {

/// A number that is too large stays too large.
unsigned as_error_count(std::uint64_t given);

/// BED6, and the sample.
std::string bed_line_of(const Hit& hit);

/// What `search` and `amplicon` share: where and how to look, and the table of counts.
class SearchFlags {
 public:
  void declare(Flags& flags);

  [[nodiscard]] bool wants_table() const { return by_sample_ || by_record_; }

  /// This and the invocation must outlive the request.
  template <typename Request>
  void apply(Invocation& invocation, Request& request) {
    for (const std::string& path : sample_lists_) invocation.will_read(path);
    request.circular = circular_;
    request.ambiguous = ambiguous_;
    request.samples = samples_;
    request.sample_lists = sample_lists_;
    if (wants_table()) request.table = printed_table(invocation);
  }

 private:
  CountTable printed_table(Invocation& invocation);

  Flags::Arguments samples_;
  Flags::Arguments sample_lists_;
  bool circular_ = false;
  bool ambiguous_ = false;
  bool by_sample_ = false;
  bool by_record_ = false;
  std::uint64_t columns_ = 0;
};

}  // namespace slpack::cli
