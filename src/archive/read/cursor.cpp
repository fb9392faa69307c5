#include "archive/read/cursor.hpp"

#include <algorithm>

#include "text/symbols/letters.hpp"

namespace slpack::archive {

Cursor::Cursor(const Container& container, storage::Workspace& workspace)
    : pages(container, workspace),
      samples(pages, table::kSamples),
      layout(pages, table::kLayout),
      lower_case(pages, table::kLowerCase),
      uracil(pages, table::kUracil),
      others(pages, table::kOthers) {}

TextReader& Cursor::text(symbols::Alphabet alphabet) {
  std::unique_ptr<TextReader>& text = alphabet == symbols::Alphabet::kBases ? bases_ : bytes_;
  if (!text) text = std::make_unique<TextReader>(pages, alphabet);
  return *text;
}

void Cursor::for_each_sample(const std::function<void(const PlacedSample&)>& visit) {
  pages.for_each(table::kSamples, [&](const PageOf<SampleExtent>& ref) {
    const auto page = pages.get<SamplePage>(ref);
    for (const PlacedSample& sample : page->samples) visit(sample);
  });
}

PlacedSample Cursor::sample_at(SampleExtent by, std::uint64_t value) {
  return samples.page(by, value)->sample_at(by, value);
}

void Cursor::spell(std::uint64_t first, const symbols::Block& bases, MutableBytes letters) {
  const std::uint64_t end = first + letters.size();
  const auto among = [&](std::uint64_t begin, std::uint64_t stop) {
    return letters.subspan(begin - first, stop - begin);
  };
  std::uint64_t spelled = first;
  TextPosition base = bases_before(first);
  const auto unpack_to = [&](std::uint64_t stop) {
    require(base >= bases.start && base + (stop - spelled) <= bases.end(),
            "the runs disagree with the bases");
    symbols::unpack_letters(bases.packed, base - bases.start, among(spelled, stop));
    base += stop - spelled;
  };
  others.for_each(first, end, [&](const ResidueRun& run) {
    unpack_to(run.begin);
    std::ranges::fill(among(run.begin, run.end), run.letter());
    base += run.end - run.begin - run.counted();
    spelled = run.end;
  });
  unpack_to(end);

  uracil.for_each(first, end, [&](const ResidueRun& run) { symbols::to_uracil(among(run.begin, run.end)); });
  lower_case.for_each(first, end,
                      [&](const ResidueRun& run) { symbols::to_lower_case(among(run.begin, run.end)); });
}

}  // namespace slpack::archive
