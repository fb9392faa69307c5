#include "archive/serve/file_server.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "archive/regions/regions.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

/// A file system's reads ahead arrive out of order, by up to this many of their own length.
constexpr std::uint64_t kSlackInReads = 4;
/// Bases read before the first survey. Each later one waits for twice as many.
constexpr std::uint64_t kFirstSurvey = 2 * kMiB;
/// Having read n bases in sequence, readers are expected to want this many times n more.
constexpr std::uint64_t kExpectedGrowth = 32;
/// The same for scattered reads, which give less sign of going on.
constexpr std::uint64_t kExpectedScatter = 8;
/// A reader this near to the end of the preloaded text has as much preloaded ahead of it, on all threads.
constexpr std::uint64_t kPreloadWindow = 16 * kMiB;

std::uint64_t gap_between(TextPosition a, TextPosition b) { return std::max(a, b) - std::min(a, b); }

}  // namespace

FileServer::FileServer(OpenArchive& archive) : archive_(archive) {}

// The idle cursors have pins on the preloaded text.
FileServer::~FileServer() { archive_.drop_idle(); }

void FileServer::read(Cursor& cursor, FileOffset from, MutableBytes out) {
  FileReader reader(cursor);
  while (!out.empty()) {
    const MutableBytes part = out.first(std::min(out.size(), LetterReader::kMaxRead));
    will_read(cursor, reader.bases_before(from), reader.bases_before(from + part.size()));
    reader.read(from, part);
    from += part.size();
    out = out.subspan(part.size());
  }
}

void FileServer::will_read(Cursor& cursor, TextPosition begin, TextPosition end) {
  if (const Outlook outlook = begin < end ? count({begin, end}) : Outlook(); outlook.bases >= kFirstSurvey) {
    if (const std::unique_lock turn(preload_mutex_, std::try_to_lock); turn)
      preload_for(cursor, end, outlook);
  }
  cursor.text(symbols::Alphabet::kBases).use(kept_.load());
}

FileServer::Outlook FileServer::count(TextRange read) {
  const std::lock_guard lock(streams_mutex_);
  const auto stream = std::ranges::find_if(latest_, [&](const TextRange& last) {
    return gap_between(last.end, read.begin) <= kSlackInReads * (read.end - read.begin);
  });
  const bool is_in_sequence = stream != latest_.end();
  std::shift_right(latest_.begin(), is_in_sequence ? stream + 1 : stream, 1);
  latest_.front() = read;
  Demand& demand = is_in_sequence ? in_sequence_ : scattered_;
  demand.bases += read.end - read.begin;
  const bool is_survey_due = demand.bases >= std::max(kFirstSurvey, demand.next_survey);
  if (is_survey_due) demand.next_survey = 2 * demand.bases;
  return {is_in_sequence, demand.bases, is_survey_due, latest_};
}

void FileServer::preload_for(Cursor& cursor, TextPosition at, const Outlook& outlook) {
  const std::uint64_t left = cursor.text(symbols::Alphabet::kBases).size() - at.value;
  if (outlook.is_in_sequence && at > preloaded_end_ && at - preloaded_end_ <= kPreloadWindow)
    return preload_to(cursor, at + std::min({left, outlook.bases, kPreloadWindow}), Costly::kByTrial);
  if (!outlook.is_survey_due || (outlook.is_in_sequence && at <= preloaded_end_)) return;
  const std::array<TextRange, 1> ahead = {{{at, at + std::min(left, kExpectedGrowth * outlook.bases)}}};
  const TextPosition end =
      outlook.is_in_sequence
          ? preload_end(cursor, ahead)
          : preload_end_for_scattered(cursor, outlook.latest, kExpectedScatter * outlook.bases);
  if (end > preloaded_end_) preload_to(cursor, end, Costly::kByPages);
}

void FileServer::preload_to(Cursor& cursor, TextPosition end, Costly costly) {
  storage::Workspace& workspace = archive_.workspace();
  const TextPosition begin = std::exchange(preloaded_end_, end);
  if (!preloaded_) {
    preloaded_ = std::make_unique<KeptText>(workspace, symbols::Alphabet::kBases);
    kept_ = preloaded_.get();
  }
  storage::Reservation buffers(workspace.budget);
  if (!buffers.try_grow_spare(kPreloadMemory)) return;
  std::vector<OpenArchive::Lease> helpers;
  std::vector<Cursor*> cursors = {&cursor};
  while (cursors.size() < archive_.threads() && buffers.try_grow_spare(kPreloadMemory)) {
    std::optional<OpenArchive::Lease> helper = archive_.borrow_spare();
    if (!helper) break;
    cursors.push_back(&*helpers.emplace_back(*std::move(helper)));
  }
  for (Cursor* each : cursors) each->text(symbols::Alphabet::kBases).use(preloaded_.get());
  try {
    preload(cursors, *preloaded_, symbols::Alphabet::kBases, {begin, end}, costly, [] {});
  } catch (const Error&) {
    // Scratch is full or missing. Reads need none, so they go on with the text that is kept by now.
    preloaded_end_ = {cursor.text(symbols::Alphabet::kBases).size()};
  }
}

}  // namespace slpack::archive
