#include "archive/write/compressor.hpp"

#include <algorithm>
#include <deque>

#include "archive/write/take_up.hpp"
#include "slpack/config.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

/// For the forests, schedules and readers of the two histories, and a snapshot.
constexpr std::uint64_t kHistoryMemory = 3 * kMiB / 2;

// What --best changes. Deeper chains split fewer copies; shorter and denser seeds, and more diagonals, find
// the short copies between diverged sequences.
constexpr unsigned kExtraDepthOfBest = 24;
constexpr unsigned kKmerOfBest = 20;
constexpr unsigned kSamplingOfBest = 8;
constexpr unsigned kDiagonalsOfBest = 6;

/// A very small budget pays for four times as many models, to hold a quarter as much back.
std::size_t group_tokens(const Operation& operation) {
  return FactorWriter::kGroupTokens / (operation.settings().general.memory < 64 * kMiB ? 4 : 1);
}

/// What a slot takes for a batch of this alphabet, but for its copies: its text, its pages and its parser.
std::uint64_t slot_buffers(const Operation& operation, Alphabet alphabet) {
  const std::uint64_t symbols = batch_symbols(operation.settings().general.memory) + Batch::kExcessSymbols;
  return (alphabet == Alphabet::kBases ? 3 * symbols / 4 : symbols) + 2 * Batch::kPageBytes;
}

/// Those of bases are held twice, as drafted and as revised, and have their costs.
std::uint64_t memory_of_copies(Alphabet alphabet, std::uint64_t copies) {
  return copies * (alphabet == Alphabet::kBases ? 2 * sizeof(Copy) + sizeof(float) : sizeof(Copy));
}

std::uint64_t slot_memory(const Operation& operation) {
  const std::uint64_t bases = batch_symbols(operation.settings().general.memory) + Batch::kExcessSymbols;
  return slot_buffers(operation, Alphabet::kBytes) +
         std::max(memory_of_copies(Alphabet::kBases, parse::most_copies_in(bases)),
                  memory_of_copies(Alphabet::kBytes, parse::kMaxCopiesInBlock));
}

Settings::Parser parser_for(Settings::Parser parser, bool best) {
  if (!best) return parser;
  parser.kmer = std::min(parser.kmer, kKmerOfBest);
  parser.sampling = std::min(parser.sampling, kSamplingOfBest);
  parser.candidates = parse::KmerIndex::kWays;
  parser.diagonals = std::max(parser.diagonals, kDiagonalsOfBest);
  return parser;
}

/// The batch's text, if that is all one block of bases.
std::optional<symbols::Block> whole_block_of(const Batch& batch) {
  const Outline& text = batch.text;
  if (batch.alphabet != Alphabet::kBases || text.passages.size() != 1 || !text.long_copies.empty())
    return std::nullopt;
  return text.passages.front().block(Alphabet::kBases);
}

symbols::HiddenBases hidden_bases_of(Batch& batch) {
  return {batch.has_hidden ? batch.hidden.data() : nullptr, batch.text.packed.data()};
}

/// Goes through a batch's long copies and passages in the order of the text.
template <typename OnCopy, typename OnPassage>
void for_each_part(const Outline& text, const OnCopy& on_copy, const OnPassage& on_passage) {
  auto copy = text.long_copies.begin();
  for (const Passage& passage : text.passages) {
    for (; copy != text.long_copies.end() && copy->target < passage.begin; ++copy) on_copy(*copy);
    on_passage(passage);
  }
  std::for_each(copy, text.long_copies.end(), on_copy);
}

}  // namespace

Compressor::TextCoder::TextCoder(Compressor& owner, Alphabet alphabet)
    : history(owner.store_, alphabet),
      limiter(owner.operation_.workspace(),
              {owner.container_.trailer().total(tables_of(alphabet).rules, RuleExtent::kSymbols)},
              owner.best_ ? kExtraDepthOfBest : 0),
      writer(alphabet, owner.container_.trailer(), limiter, owner.best_, group_tokens(owner.operation_)) {}

Compressor::Compressor(Operation& operation, bool best, ContainerWriter& container, unsigned earlier_archives)
    : operation_(operation),
      best_(best),
      parser_settings_(parser_for(operation.settings().parser, best)),
      container_(container),
      buffers_(operation.budget(),
               ContainerWriter::kMemory + TextWriter::memory(group_tokens(operation)) +
                   (best ? LiteralWriter::kModelledMemory : 0),
               "writing the archive"),
      for_bytes_(operation.budget(),
                 TextWriter::memory(group_tokens(operation)) + parse::ProteinParser::kMemory,
                 "writing the archive"),
      plan_(operation.settings(), operation.threads(),
            {operation.budget().total() - operation.budget().unreserved() + kHistoryMemory,
             earlier_archives * EarlierArchive::memory(operation.budget().total()) +
                 (best ? LiteralWriter::kModelledMemory : 0),
             slot_memory(operation), parser_settings_.sampling}),
      index_(operation.budget(), plan_.index, parser_settings_.candidates),
      store_(operation.workspace(), {plan_.nodes, plan_.literals, operation.settings().grammar}),
      bases_(*this, Alphabet::kBases),
      bytes_(*this, Alphabet::kBytes),
      spelled_(operation.workspace().pool, {parse::SpelledReader::kPageBytes}),
      base_parser_(store_, bases_.history, spelled_, index_, parser_settings_, best),
      byte_parser_(bytes_.history, index_),
      protein_parser_(bytes_.history, index_, best),
      epoch_(operation.budget(), bases_.history, index_, plan_.epoch) {
  for_bytes_.touch_only(0);
  while (slots_.size() < plan_.pipeline.slots) slots_.emplace_back(*this);
  while (packers_.size() < plan_.packers) packers_.emplace_back(operation.budget(), best);
}

Compressor::BatchSlot::BatchSlot(Compressor& owner)
    : memory(owner.operation_.budget(), slot_memory(owner.operation_), "the threads"),
      parser(owner.store_, owner.epoch_.snapshot(), owner.spelled_, owner.index_, owner.parser_settings_,
             owner.best_) {
  memory.touch_only(0);
}

parse::BlockParser& Compressor::parser_of(Alphabet alphabet, bool is_protein) {
  if (alphabet == Alphabet::kBases) return base_parser_;
  return is_protein ? static_cast<parse::BlockParser&>(protein_parser_) : byte_parser_;
}

void Compressor::take_up(EarlierArchive& earlier) {
  for (const Alphabet alphabet : symbols::kAlphabets) {
    TextCoder& text = coder_of(alphabet);
    archive::take_up(operation_, earlier,
                     {alphabet, text.history, parser_of(alphabet, false), protein_parser_, text.limiter,
                      index_, parser_settings_});
  }
  earlier.end_outlines();
}

void Compressor::run(BatchSource& source) {
  using enum Stage::Order;
  const auto on_slot = [this](auto work) { return [this, work](unsigned slot) { work(slots_[slot]); }; };
  const auto in_epoch = [&](auto work) {
    return on_slot([work](BatchSlot& slot) {
      if (slot.batch.in_epoch) work(slot.parser, slot.batch);
    });
  };
  // An epoch ends once its batches have left the stages from the draft to the join.
  const auto must_clear = [this](unsigned slot) -> std::size_t {
    return ends_epoch(slots_[slot].batch) ? 4 : 0;
  };
  const std::vector<Stage> stages = {
      {kInTurn, on_slot([this](BatchSlot& slot) { admit(slot); }), must_clear},
      {kParallel, in_epoch([this](parse::BaseParser& parser, Batch& batch) {
         parser.draft(epoch_, batch.number, *batch.in_epoch, hidden_bases_of(batch));
       })},
      {kInTurn, in_epoch([this](parse::BaseParser& /*parser*/, Batch& batch) { epoch_.link(batch.number); })},
      {kParallel, in_epoch([this](parse::BaseParser& parser, Batch& batch) {
         parser.revise(epoch_, batch.number, batch.copies);
       })},
      {kInTurn, on_slot([this](BatchSlot& slot) { join(slot); })},
      {kInTurn, on_slot([this](BatchSlot& slot) {
         slot.batch.in_epoch ? bases_.writer.limit(slot.batch.copies) : code_alone(slot.batch);
       }),
       [this](unsigned slot) -> std::size_t { return slots_[slot].batch.in_epoch ? 0 : 1; }},
      {kInTurn, in_epoch([this](parse::BaseParser& /*parser*/, Batch& batch) {
         bases_.writer.add_limited(*batch.in_epoch, batch.copies, batch.pages);
       })},
      {kParallel, [this](unsigned slot) { pack(slot); }},
      {kInTurn, on_slot([this](BatchSlot& slot) { write(slot.batch.pages); })},
      {kParallel, [&](unsigned /*slot*/) { source.work_ahead(); }}};
  source.share_among(plan_.pipeline.threads);
  const Stopwatch stopwatch;
  times_ = run_pipeline(
      plan_.pipeline, [&](unsigned slot) { return source.fill(slots_[slot].batch); }, stages);
  seconds_in_pipeline_ = stopwatch.seconds();

  BatchSlot& last = slots_.front();
  for (TextCoder* text : {&bases_, &bytes_}) text->writer.finish(last.batch.pages);
  pack(0);
  write(last.batch.pages);
  describe(container_.trailer());
  for (BatchSlot& slot : slots_) slot.parser.report();
  slots_.clear();
}

bool Compressor::ends_epoch(const Batch& batch) const {
  const std::optional<symbols::Block> block = whole_block_of(batch);
  return !block || !epoch_.has_room_for(*block);
}

void Compressor::admit(BatchSlot& slot) {
  Batch& batch = slot.batch;
  if (batch.alphabet == Alphabet::kBytes) for_bytes_.touch_only(for_bytes_.bytes());

  batch.in_epoch = whole_block_of(batch);
  if (ends_epoch(batch)) {
    epoch_.close();
    if (batch.in_epoch && !epoch_.should_open_with(*batch.in_epoch)) batch.in_epoch.reset();
  }
  if (!batch.in_epoch) return;
  batch.number = epoch_.add(*batch.in_epoch);
  slot.parser.trend() = batch.number == 0 ? base_parser_.trend() : parse::Trend{};
}

void Compressor::join(BatchSlot& slot) {
  Batch& batch = slot.batch;
  if (batch.in_epoch) {
    base_parser_.trend() = slot.parser.trend();
    bases_.history.append_block(*batch.in_epoch, batch.copies);
  } else {
    parse_alone(batch);
  }
  // With room for the next batch to have twice the copies of any so far.
  slot.touched = std::max(slot.touched, slot_buffers(operation_, batch.alphabet) +
                                            memory_of_copies(batch.alphabet, 2 * batch.copies.size()));
  slot.memory.touch_only(slot.touched);
}

void Compressor::parse_alone(Batch& batch) {
  // Between two long copies, fewer symbols than this hold no match that is worth looking for.
  constexpr std::uint64_t kWorthParsing = 64;
  TextCoder& text = coder_of(batch.alphabet);
  batch.copies.clear();
  const auto on_copy = [&](const Copy& copy) {
    text.history.append_copy(copy.source(), copy.length, copy.reversed());
  };
  for_each_part(batch.text, on_copy, [&](const Passage& passage) {
    const symbols::Block block = passage.block(batch.alphabet);
    parse::BlockParser& parser = parser_of(batch.alphabet, passage.is_protein);
    found_.clear();
    if (passage.follows_copy && block.size < kWorthParsing) {
      parser.index(passage.around);
      parser.index_variant(passage.around, passage.begin);
    } else if (block.size != 0) {
      parser.parse(block, hidden_bases_of(batch), found_);
    }
    text.history.append_block(block, found_);
    batch.copies.insert(batch.copies.end(), found_.begin(), found_.end());
  });
}

void Compressor::code_alone(Batch& batch) {
  TextWriter& writer = coder_of(batch.alphabet).writer;
  auto next = batch.copies.cbegin();
  const auto on_copy = [&](const Copy& copy) { writer.add_copy(copy, batch.pages); };
  for_each_part(batch.text, on_copy, [&](const Passage& passage) {
    const auto first = next;
    next = std::partition_point(first, batch.copies.cend(),
                                [&](const Copy& copy) { return copy.target < passage.end; });
    writer.expect_proteins(passage.is_protein);
    writer.add(passage.block(batch.alphabet), {first, next}, batch.pages);
  });
}

void Compressor::pack(unsigned slot) {
  auto&& pages = slots_[slot].batch.pages.pages();
  if (pages.empty()) return;
  SharedPacker& shared = packers_[slot % packers_.size()];
  const std::lock_guard lock(shared.in_use);
  // Its tables grow with the largest column, and so does the room for the result.
  shared.touched = std::max(shared.touched, kMiB + 4 * slots_[slot].batch.pages.bytes());
  shared.memory.touch_only(best_ ? ColumnPacker::kMemory : shared.touched);
  for (PendingPage& pending : pages) shared.packer.pack(pending);
}

void Compressor::write(Outbox& pages) {
  for (const PendingPage& pending : pages.pages()) container_.add(pending);
  pages = {};
}

void Compressor::describe(Trailer& trailer) const {
  if (trailer.method.empty()) trailer.method = "sampled";
  trailer.depth = std::max<std::uint64_t>({trailer.depth, bases_.limiter.depth(), bytes_.limiter.depth()});
  Settings used = operation_.settings();
  used.parser = parser_settings_;
  trailer.settings = {{"best", best_ ? "true" : "false"}};
  for (const auto& [key, value] : list_settings(used)) {
    if (key == "general.memory" || key == "budget.index" || key.starts_with("parser.")) {
      trailer.settings.emplace_back(key, value);
    }
  }
}

void Compressor::finish(Stats& stats) {
  for (TextCoder* text : {&bases_, &bytes_}) {
    stats.height = std::max(stats.height, text->history.finish());
    stats.factors += text->writer.factors();
  }
  base_parser_.report();
  const grammar::StoreCounters counters = store_.counters();
  stats.rules = counters.rules;
  stats.rotations = counters.rotations;
  stats.nodes_created = counters.nodes_created;
  stats.nodes_reclaimed = counters.nodes_reclaimed;
  stats.page_reads = counters.nodes.reads;
  stats.page_writes = counters.nodes.writes;
  stats.page_hits = counters.nodes.hits;
  stats.literal_page_reads = counters.literals.reads;
  stats.literal_page_writes = counters.literals.writes;
  stats.history_reads_spelled = counters.reads.spelled;
  stats.history_reads_resident = counters.reads.resident;
  stats.history_reads_from_disk = counters.reads.from_disk;
  // What came before the pipeline and after it is taken to be in turn, and so is all time under the pool's
  // lock.
  const double outside = stopwatch_.seconds() - seconds_in_pipeline_;
  const double locked = operation_.workspace().pool.seconds_locked();
  stats.work_seconds = times_.all + outside;
  stats.in_turn_seconds = times_.in_turn + outside;
  stats.longest_turn_seconds = times_.longest_turn;
  stats.span_seconds = times_.span + outside + locked;
  stats.sampling = parser_settings_.sampling * index_.thinning();
}

}  // namespace slpack::archive
