#include "archive/write/compressor.hpp"

#include <algorithm>
#include <deque>

#include "archive/parse/base_parser.hpp"
#include "archive/parse/byte_parser.hpp"
#include "archive/write/take_up.hpp"
#include "slpack/config.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

constexpr std::uint64_t kWorkerMemory = Batch::kMemory + ColumnPacker::kMemory;
/// For the forests and schedules of the two histories, which draw it themselves.
constexpr std::uint64_t kHistoryMemory = kMiB;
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

std::uint64_t buffer_memory(const Operation& operation) {
  return ContainerWriter::kMemory + 2 * TextWriter::memory(group_tokens(operation)) +
         parse::ProteinParser::kMemory;
}

Settings::Parser parser_for(Settings::Parser parser, bool best) {
  if (!best) return parser;
  parser.kmer = std::min(parser.kmer, kKmerOfBest);
  parser.sampling = std::min(parser.sampling, kSamplingOfBest);
  parser.candidates = parse::KmerIndex::kWays;
  parser.diagonals = std::max(parser.diagonals, kDiagonalsOfBest);
  return parser;
}

std::unique_ptr<parse::BlockParser> make_parser(Alphabet alphabet, grammar::History& history,
                                                parse::KmerIndex& index, const Settings::Parser& settings,
                                                bool best) {
  if (alphabet == Alphabet::kBytes) return std::make_unique<parse::ByteParser>(history, index);
  return std::make_unique<parse::BaseParser>(history, index, settings, best);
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
      parser(make_parser(alphabet, history, owner.index_, owner.parser_settings_, owner.best_)),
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
            operation.budget().total() - operation.budget().available() + kHistoryMemory,
            earlier_archives * earlier_archive_memory(operation.budget().total()) + buffers_.bytes() -
                buffer_memory(operation),
            kWorkerMemory),
      workers_(operation.budget(), plan_.workers * kWorkerMemory, "the threads"),
      index_(operation.budget(), plan_.index, parser_settings_.candidates),
      store_(operation.workspace(), {plan_.nodes, plan_.literals, operation.settings().grammar}),
      bases_(*this, Alphabet::kBases),
      bytes_(*this, Alphabet::kBytes),
      proteins_(bytes_.history, index_, best) {}

void Compressor::take_up(EarlierArchive& earlier) {
  for (const Alphabet alphabet : symbols::kAlphabets) {
    TextCoder& text = coder_of(alphabet);
    archive::take_up(operation_, earlier, {alphabet, text.history, *text.parser, proteins_, text.limiter});
  }
}

void Compressor::run(BatchSource& source) {
  std::vector<Batch> batches(plan_.workers);
  std::deque<ColumnPacker> packers;
  while (packers.size() < plan_.workers) packers.emplace_back(best_);

  const auto pack = [&](unsigned worker) {
    for (PendingPage& pending : batches[worker].pages.pages()) packers[worker].pack(pending);
  };
  source.share_among(plan_.workers);
  run_pipeline(plan_.workers, [&](unsigned worker) { return source.fill(batches[worker]); },
               {{Stage::Order::kInTurn, [&](unsigned worker) { parse(batches[worker]); }},
                {Stage::Order::kInTurn, [&](unsigned worker) { code(batches[worker]); }},
                {Stage::Order::kParallel, pack},
                {Stage::Order::kInTurn, [&](unsigned worker) { write(batches[worker].pages); }},
                {Stage::Order::kParallel, [&](unsigned) { source.work_ahead(); }}});

  for (TextCoder* text : {&bases_, &bytes_}) text->writer.finish(batches[0].pages);
  pack(0);
  write(batches[0].pages);
  describe(container_.trailer());
}

void Compressor::parse(Batch& batch) {
  // Between two long copies, fewer symbols than this hold no match that is worth looking for.
  constexpr std::uint64_t kWorthParsing = 64;
  TextCoder& text = coder_of(batch.alphabet);
  batch.copies.clear();
  const auto on_copy = [&](const Copy& copy) {
    text.history.append_copy(copy.source(), copy.length, copy.reversed());
  };
  for_each_part(batch.text, on_copy, [&](const Passage& passage) {
    const symbols::Block block = passage.block(batch.alphabet);
    found_.clear();
    if (passage.follows_copy && block.size < kWorthParsing) {
      parser_of(text, passage).index(passage.around);
      parser_of(text, passage).index_variant(passage.around, passage.begin);
    } else if (block.size != 0) {
      parser_of(text, passage)
          .parse(block, {batch.has_hidden ? batch.hidden.data() : nullptr, batch.text.packed.data()}, found_);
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

void Compressor::count(Stats& stats) {
  for (TextCoder* text : {&bases_, &bytes_}) {
    stats.height = std::max(stats.height, text->history.finish());
    stats.factors += text->writer.factors();
  }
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
  stats.sampling = parser_settings_.sampling * index_.thinning();
}

}  // namespace slpack::archive
