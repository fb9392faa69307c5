#include "archive/search/search.hpp"

#include "archive/search/base_locator.hpp"
#include "archive/search/hit_stream.hpp"
#include "archive/search/misses.hpp"
#include "archive/search/pattern_loader.hpp"
#include "archive/search/text_search.hpp"

namespace slpack::search {
namespace {

using symbols::Alphabet;

class Searcher {
 public:
  Searcher(archive::OpenArchive& archive, Patterns& patterns, const SearchRequest& request,
           const std::function<void(const Progress&)>& progress)
      : archive_(archive),
        workspace_(archive.workspace()),
        patterns_(patterns),
        request_(request),
        progress_(progress),
        cursor_(archive.container(), workspace_, 0),
        eighth_(workspace_.budget.available() / 8),
        hits_(cursor_, workspace_, eighth_ / 2, patterns, request) {}

  std::uint64_t run() {
    const bool has_bases = cursor_.layout.total(archive::LayoutExtent::kResidues) != 0;
    const bool has_bytes = cursor_.layout.total(archive::LayoutExtent::kByteSymbols) != 0;
    if ((has_bases && has_bytes) || reads_other_letters()) hits_.expect_several_passes();
    if (has_bases && request_.max_hits != 0) search_in_batches(Alphabet::kBases);
    if (has_bytes && request_.max_hits != 0) search_in_batches(Alphabet::kBytes);
    return hits_.finish();
  }

 private:
  [[nodiscard]] bool reads_other_letters() const {
    return request_.mismatches != 0 &&
           archive_.container().total(archive::table::kOthers, archive::RunExtent::kResidues) != 0;
  }

  void search_in_batches(Alphabet alphabet) {
    for (std::uint64_t next = 0; next < patterns_.size();) {
      Matcher matcher(alphabet, request_.mismatches);
      numbers_.clear();
      for (; next < patterns_.size(); ++next) {
        if (matcher.size() != 0 && matcher.memory_with(patterns_.length(next)) > 2 * eighth_) {
          hits_.expect_several_passes();
          break;
        }
        const std::string letters = patterns_.letters(next);
        if (alphabet == Alphabet::kBases && !is_nucleotide(letters)) continue;
        matcher.add(letters);
        numbers_.push_back(static_cast<std::uint32_t>(next));
      }
      if (matcher.size() == 0) return;
      const storage::Reservation memory(workspace_.budget, matcher.memory_with(matcher.longest()),
                                        "the patterns");
      matcher.prepare();
      search_batch(matcher);
    }
  }

  void search_batch(const Matcher& matcher) {
    const bool is_bases = matcher.alphabet() == Alphabet::kBases;
    archive::Readers readers(archive_.container(), workspace_,
                             {archive_.threads(), 4 * eighth_, memory_for_each_reader(), true});
    const storage::Reservation buffers(workspace_.budget, readers.size() * memory_for_each_reader(),
                                       "searching");
    const auto add = [&](std::uint64_t at, const Occurrence& occurrence) {
      hits_.add(matcher.alphabet(), at, matcher.length(occurrence.variant), numbers_[occurrence.variant / 2],
                occurrence.variant % 2 != 0, occurrence.mismatches);
    };
    const Visit in_place = [&](const Occurrence& occurrence) { add(occurrence.start.value, occurrence); };
    BaseLocator locator(cursor_.pages);
    const Visit among_residues = [&](const Occurrence& occurrence) {
      if (const auto residue = locator.residue_of(occurrence.start, matcher.length(occurrence.variant))) {
        add(*residue, occurrence);
      }
    };
    pass([&] {
      search_text(readers, workspace_, matcher, eighth_, progress_, is_bases ? among_residues : in_place);
    });
    if (is_bases && reads_other_letters()) pass([&] { search_other_letters(readers[0], matcher, in_place); });
  }

  template <typename Work>
  void pass(const Work& work) {
    hits_.start_pass();
    try {
      work();
    } catch (const HitStream::Enough&) {
      return;
    }
  }

  archive::OpenArchive& archive_;
  storage::Workspace& workspace_;
  Patterns& patterns_;
  const SearchRequest& request_;
  const std::function<void(const Progress&)>& progress_;
  archive::Cursor cursor_;
  /// Of the budget: four go to reading, two to the patterns, and the rest to lists of hits.
  const std::uint64_t eighth_;
  HitStream hits_;
  /// Of each of the matcher's patterns, among all.
  std::vector<std::uint32_t> numbers_;
};

}  // namespace

std::uint64_t search_archive(Operation& operation, archive::OpenArchive& archive,
                             const SearchRequest& request) {
  // One part of the budget in this many holds the patterns' letters and names.
  constexpr std::uint64_t kPatternShare = 32;
  Patterns patterns(operation.workspace(), operation.budget().total() / kPatternShare);
  load_patterns(operation, archive.container(), request, patterns);
  warn_of_misses(operation, archive, patterns);
  archive.drop_idle();
  return Searcher(archive, patterns, request, operation.options().progress).run();
}

}  // namespace slpack::search
