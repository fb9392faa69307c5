#pragma once

#include "archive/read/readers.hpp"
#include "archive/search/batch.hpp"
#include "archive/search/hit_stream.hpp"

namespace slpack::search {

/// Finds a batch of patterns with indels. It collects the ranges around the occurrences of their probes, and
/// then aligns the patterns there. A range too many costs only time.
class EditSearch {
 public:
  /// Sorting the ranges takes `memory`.
  EditSearch(archive::Cursor& cursor, std::uint64_t memory, const PatternBatch& batch, const HitRules& rules,
             const SampleFilter& samples);

  /// Once only. The hits come in any order.
  void run(archive::Readers& readers, const std::function<void(const Progress&)>& progress, HitStream& hits);

 private:
  struct Suspect {
    /// RecordPlace::offset, which tells the record.
    std::uint64_t record;
    std::uint32_t variant;
    std::int64_t begin;
    std::int64_t end;
  };

  void suspect_in_text(archive::Readers& readers, const std::function<void(const Progress&)>& progress);
  /// A probe that matches at either end of the text has no room there for its occurrence.
  void suspect_the_ends();
  void suspect_at_origins(archive::Readers& readers, const std::function<void(const Progress&)>& progress);
  void align(archive::Readers& readers, const std::function<void(const Progress&)>& progress,
             HitStream& hits);

  /// A probe's match may lie in [begin, end), among the residues or in the byte text.
  void add_in_text(std::uint64_t begin, std::uint64_t end, std::uint32_t probe_variant);
  void add_in_text(const Occurrence& found);
  /// The same, counted from a record's start.
  void add(const RecordPlace& place, std::int64_t begin, std::int64_t end, std::uint32_t probe_variant);
  /// Takes in `other`, if the matches of the two could compete.
  bool absorb(Suspect& range, const Suspect& other) const;
  void flush();
  /// By record, variant and start.
  std::optional<Suspect> next_suspect();

  archive::Cursor& cursor_;
  const PatternBatch& batch_;
  const HitRules& rules_;
  const SampleFilter& samples_;
  RecordLocator records_;
  storage::StxxlSorter<storage::WideRecord> suspects_;
  std::uint64_t count_ = 0;
  /// The probes of a long pattern tend to come one after another.
  std::optional<Suspect> last_;
};

}  // namespace slpack::search
