#pragma once

#include <vector>

#include "archive/container/page_reader.hpp"
#include "archive/pages/entropy.hpp"

namespace slpack::archive {

/// Turns a text's literals into pages. They go through zstd, or with `modelled`, bases are coded two at a
/// time in the context of the four before them, by frequencies that a group of pages shares.
class LiteralWriter {
 public:
  /// Besides a page.
  static constexpr std::uint64_t kModelledMemory = 6 * kMiB;

  LiteralWriter(symbols::Alphabet alphabet, const Trailer& earlier, bool modelled);

  /// Adds the symbols [from, from + count) of `packed`.
  void add(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count, Outbox& out);
  /// Says whether the bytes to come are residues of proteins.
  void expect_proteins(bool proteins) { expects_proteins_ = proteins; }
  void finish(Outbox& out);

 private:
  void close_page(Outbox& out);
  void close_group(Outbox& out);

  const symbols::Alphabet alphabet_;
  const bool modelled_;
  bool expects_proteins_ = false;
  symbols::PackedBuffer page_;
  std::uint64_t size_ = 0;
  /// Whether the page has bytes that are not residues.
  bool has_plain_ = false;
  std::vector<PendingPage> group_;
  /// Literals since the end of the last model's extent.
  std::uint64_t unmodelled_;
};

class LiteralPage : public PageOfRows<LiteralExtent> {
 public:
  LiteralPage(const PageOf<LiteralExtent>& page, Columns columns, PageReader& pages,
              symbols::Alphabet alphabet);
  [[nodiscard]] std::size_t memory() const override { return columns_.memory() + decoded_.bytes(); }

  [[nodiscard]] const std::uint8_t* packed() const { return packed_; }

 private:
  Columns columns_;
  symbols::PackedBuffer decoded_;
  const std::uint8_t* packed_;
};

}  // namespace slpack::archive
