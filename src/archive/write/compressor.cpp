#include "archive/write/compressor.hpp"

#include <algorithm>
#include <deque>

#include "archive/write/take_up.hpp"
#include "slpack/config.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

constexpr std::uint64_t kSlotMemory = Batch::kMemory + ColumnPacker::kMemory;
/// For the forests and schedules of the two histories, which draw it themselves.
constexpr std::uint64_t kHistoryMemory = kMiB;
/// A k-mer at every base, and the words across the variants.
constexpr std::uint64_t kMostWordsInBatch = 3 * Batch::kMostSymbols;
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

std::uint64_t memory_for_bytes(const Operation& operation) {
  return TextWriter::memory(group_tokens(operation)) + parse::ProteinParser::kMemory;
}

std::uint64_t buffer_memory(const Operation& operation) {
  return ContainerWriter::kMemory + TextWriter::memory(group_tokens(operation)) + memory_for_bytes(operation);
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
      limiter(owner.operation_.workspace(), owner.plan_.depths, owner.plan_.copy_log,
              {owner.container_.trailer().total(tables_of(alphabet).rules, RuleExtent::kSymbols)},
              owner.best_ ? kExtraDepthOfBest : 0),
      writer(alphabet, owner.container_.trailer(), limiter, owner.best_, group_tokens(owner.operation_)) {}

Compressor::Compressor(Operation& operation, bool best, ContainerWriter& container, unsigned earlier_archives)
    : operation_(operation),
      best_(best),
      parser_settings_(parser_for(operation.settings().parser, best)),
      container_(container),
      buffers_(operation.budget(), buffer_memory(operation) + (best ? LiteralWriter::kModelledMemory : 0),
               "writing the archive"),
      plan_(operation.settings(), operation.threads(),
            {operation.budget().total() - operation.budget().available() + kHistoryMemory,
             earlier_archives * earlier_archive_memory(operation.budget().total()) + buffers_.bytes() -
                 buffer_memory(operation),
             operation.budget().available() - operation.budget().room_for_caches(), kSlotMemory,
             parser_settings_.sampling}),
      workers_(operation.budget(), plan_.pipeline_memory, "the threads"),
      index_(operation.budget(), plan_.index, parser_settings_.candidates),
      store_(operation.workspace(), {plan_.nodes, plan_.literals, operation.settings().grammar}),
      bases_(*this, Alphabet::kBases),
      bytes_(*this, Alphabet::kBytes),
      spelled_(operation.budget(), plan_.most_spelled),
      shared_bases_(bases_.history, store_.literals().cache(), spelled_),
      base_parser_(shared_bases_, index_, parser_settings_, best),
      byte_parser_(bytes_.history, index_),
      protein_parser_(bytes_.history, index_, best),
      round_(shared_bases_, index_, plan_.round),
      side_by_side_(base_parser_, round_, plan_.pipeline.slots) {
  if (!plan_.shares_by_need) return;
  if (operation.settings().cache.size != 0) {
    shares_.add_fixed(store_.pool().cache(), store_.pool().cache().most_bytes());
  } else {
    shares_.add(store_.pool().cache());
  }
  shares_.add(store_.literals().cache());
  shares_.add(spelled_);
  for (TextCoder* text : {&bases_, &bytes_}) {
    shares_.add(text->limiter.depth_cache());
    shares_.add(text->limiter.log_cache());
  }
  share_memory();
}

void Compressor::share_memory() {
  shares_.rebalance(shares_.held_bytes() + operation_.budget().room_for_caches());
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
}

void Compressor::run(BatchSource& source) {
  using enum Stage::Order;
  std::vector<Batch> batches(plan_.pipeline.slots);
  std::deque<ColumnPacker> packers;
  while (packers.size() < batches.size()) packers.emplace_back(best_);

  const auto pack = [&](unsigned slot) {
    for (PendingPage& pending : batches[slot].pages.pages()) packers[slot].pack(pending);
  };
  std::vector<Stage> stages = stages_of_round(batches);
  const auto must_clear = [&, count = stages.size()](unsigned slot) {
    return opens_round(batches[slot]) ? count : 0;
  };
  stages.insert(stages.begin(), {kInTurn, [&](unsigned slot) { admit(slot, batches[slot]); }, must_clear});
  stages.push_back({kParallel, pack});
  stages.push_back({kInTurn, [&](unsigned slot) { write(batches[slot].pages); }});
  stages.push_back({kParallel, [&](unsigned) { source.work_ahead(); }});
  source.share_among(plan_.pipeline.threads);
  times_ = run_pipeline(
      plan_.pipeline, [&](unsigned slot) { return source.fill(batches[slot]); }, stages);

  for (TextCoder* text : {&bases_, &bytes_}) text->writer.finish(batches[0].pages);
  pack(0);
  write(batches[0].pages);
  describe(container_.trailer());
}

std::vector<Stage> Compressor::stages_of_round(std::vector<Batch>& batches) {
  using enum Stage::Order;
  const auto draft = [&](unsigned slot) {
    Batch& batch = batches[slot];
    if (batch.seated) side_by_side_.draft(slot, *batch.seated, hidden_bases_of(batch));
  };
  const auto link = [&](unsigned slot) {
    if (batches[slot].seated) side_by_side_.link(slot);
  };
  const auto revise = [&](unsigned slot) {
    if (batches[slot].seated) side_by_side_.revise(slot, batches[slot].copies);
  };
  return {{kParallel, draft},
          {kInTurn, link},
          {kParallel, revise},
          {kInTurn, [&](unsigned slot) { join(slot, batches[slot]); }},
          {kInTurn, [&](unsigned slot) { code(batches[slot]); }}};
}

bool Compressor::opens_round(const Batch& batch) const {
  const std::optional<symbols::Block> block = whole_block_of(batch);
  return !block || !side_by_side_.has_seat_for(*block);
}

void Compressor::admit(unsigned slot, Batch& batch) {
  const std::optional<symbols::Block> block = whole_block_of(batch);
  const bool opens = opens_round(batch);
  const bool is_alone = !block || (opens && !side_by_side_.opens_round_with(*block));
  if (opens) {
    // What the index has yet to grow into holds spelled pages meanwhile, and so do the buffers for bytes
    // until any come. A batch that is parsed alone adds its words to the index at once.
    const bool has_bytes = batch.alphabet != Alphabet::kBases || bytes_.history.end().value != 0;
    spelled_.lend(plan_.least_spelled + (has_bytes ? 0 : memory_for_bytes(operation_)) +
                  index_.unused_after(round_.words() + (is_alone ? kMostWordsInBatch : 0)));
    round_.close();
    share_memory();
    spelled_.tidy();
  }
  batch.seated = is_alone ? std::nullopt : block;
  if (batch.seated) side_by_side_.seat(slot, *batch.seated);
}

void Compressor::join(unsigned slot, Batch& batch) {
  if (batch.seated) {
    side_by_side_.finish(slot);
    shared_bases_.append(*batch.seated, batch.copies);
  } else {
    parse_alone(batch);
  }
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

void Compressor::code(Batch& batch) {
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
  operation_.workspace().transfers.finish();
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
  stats.work_seconds = times_.all;
  stats.in_turn_seconds = times_.in_turn;
  stats.longest_turn_seconds = times_.longest_turn;
  stats.sampling = parser_settings_.sampling * index_.thinning();
}

}  // namespace slpack::archive
