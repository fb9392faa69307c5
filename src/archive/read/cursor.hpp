#pragma once

#include <memory>

#include "archive/pages/layout_page.hpp"
#include "archive/pages/run_page.hpp"
#include "archive/pages/sample_page.hpp"
#include "archive/read/text.hpp"

namespace slpack::query {

/// One thread's readers for all the parts of an archive, over one cache.
class Cursor {
 public:
  Cursor(const archive::Container& container, storage::Workspace& workspace, std::uint64_t cache_limit);
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  archive::Text& text(symbols::Alphabet alphabet);

  /// Visits the samples in order. The visitor may use this cursor.
  void for_each_sample(const std::function<void(const archive::PlacedSample&)>& visit);
  /// The sample in which the total `key` passes `value`.
  archive::PlacedSample sample_at(unsigned key, std::uint64_t value);

  /// How many of the residues before `residue` are bases.
  TextPosition bases_before(std::uint64_t residue) { return {others.outside_before(residue)}; }
  /// Fills `letters` with the residues from `first` on. `bases` holds those of them that are bases.
  void spell(std::uint64_t first, const symbols::Block& bases, MutableBytes letters);

  archive::PageReader pages;
  archive::TableReader<archive::SamplePage> samples;
  archive::TableReader<archive::LayoutPage> layout;
  archive::RunReader lower_case;
  archive::RunReader uracil;
  archive::RunReader others;

 private:
  std::unique_ptr<archive::Text> bases_;
  std::unique_ptr<archive::Text> bytes_;
};

}  // namespace slpack::query
