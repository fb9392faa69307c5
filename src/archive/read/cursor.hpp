#pragma once

#include <memory>

#include "archive/pages/layout_page.hpp"
#include "archive/pages/run_page.hpp"
#include "archive/pages/sample_page.hpp"
#include "archive/read/text_reader.hpp"

namespace slpack::archive {

/// One thread's readers for all the parts of an archive.
class Cursor {
 public:
  Cursor(const Container& container, storage::Workspace& workspace);
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;

  TextReader& text(symbols::Alphabet alphabet);

  /// Visits the samples in order. The visitor may use this cursor.
  void for_each_sample(const std::function<void(const PlacedSample&)>& visit);
  /// The sample in which the total `by` passes `value`.
  PlacedSample sample_at(SampleExtent by, std::uint64_t value);

  /// How many of the residues before `residue` have a place in the base text.
  TextPosition bases_before(std::uint64_t residue) { return {others.outside_before(residue)}; }
  /// Fills `letters` with the residues from `first` on. `bases` holds those that have such a place.
  void spell(std::uint64_t first, const symbols::Block& bases, MutableBytes letters);

  PageReader pages;
  TableReader<SamplePage> samples;
  TableReader<LayoutPage> layout;
  RunReader lower_case;
  RunReader uracil;
  RunReader others;

 private:
  std::unique_ptr<TextReader> bases_;
  std::unique_ptr<TextReader> bytes_;
};

}  // namespace slpack::archive
