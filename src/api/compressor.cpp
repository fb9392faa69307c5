#include "api/compressor.hpp"

#include <algorithm>
#include <deque>

#include "base/pipeline.hpp"
#include "parse/base_parser.hpp"
#include "parse/byte_parser.hpp"
#include "slpack/config.hpp"

namespace slpack::api {
namespace {

using symbols::Alphabet;

constexpr std::uint64_t kWorkerMemory = Batch::kMemory + archive::ColumnPacker::kMemory;
constexpr std::uint64_t kBufferMemory = archive::ContainerWriter::kMemory + 2 * archive::TextWriter::kMemory;
/// For the forests and schedules of the two histories, which draw it themselves.
constexpr std::uint64_t kHistoryMemory = kMiB;

Settings::Parser parser_for(Settings::Parser parser, bool best) {
  if (!best) return parser;
  parser.kmer = std::min(parser.kmer, 20U);
  parser.sampling = std::min(parser.sampling, 8U);
  parser.candidates = parse::KmerIndex::kWays;
  return parser;
}

std::unique_ptr<parse::Parser> make_parser(Alphabet alphabet, grammar::History& history,
                                           parse::KmerIndex& index, const Settings::Parser& settings) {
  if (alphabet == Alphabet::kBytes) return std::make_unique<parse::ByteParser>(history, index);
  return std::make_unique<parse::BaseParser>(history, index, settings);
}

}  // namespace

Compressor::Lane::Lane(Compressor& owner, Alphabet alphabet)
    : history(owner.store_, alphabet),
      parser(make_parser(alphabet, history, owner.index_, owner.parser_settings_)),
      limiter(owner.context_.workspace(), owner.plan_.depths, owner.plan_.copy_log),
      writer(alphabet, {owner.container_.trailer()[archive::tables_of(alphabet).factors].totals()[0]},
             limiter) {}

Compressor::Compressor(Context& context, bool best, archive::ContainerWriter& container)
    : context_(context),
      best_(best),
      parser_settings_(parser_for(context.settings().parser, best)),
      container_(container),
      buffers_(context.budget(), kBufferMemory, "writing the archive"),
      plan_(context.settings(), context.threads(),
            context.budget().total() - context.budget().available() + kHistoryMemory, kWorkerMemory),
      workers_(context.budget(), plan_.workers * kWorkerMemory, "the threads"),
      index_(context.budget(), plan_.index, parser_settings_.candidates),
      store_(context.workspace(), {plan_.nodes, plan_.literals, context.settings().grammar}),
      bases_(*this, Alphabet::kBases),
      bytes_(*this, Alphabet::kBytes) {}

void Compressor::run(BatchSource& source) {
  std::vector<Batch> batches(plan_.workers);
  std::deque<archive::ColumnPacker> packers;
  while (packers.size() < plan_.workers) packers.emplace_back(best_);

  const auto take = [&](unsigned worker) {
    batches[worker].size = 0;
    return source.fill(batches[worker]);
  };
  const auto code = [&](unsigned worker) {
    Batch& batch = batches[worker];
    lane(batch.alphabet).writer.add(batch.block(), batch.copies, batch.pages);
  };
  const auto pack = [&](unsigned worker) {
    for (archive::Draft& draft : batches[worker].pages.drafts()) packers[worker].pack(draft);
  };
  run_pipeline(plan_.workers, take,
               {{Stage::Order::kInTurn, [&](unsigned worker) { parse(batches[worker]); }},
                {Stage::Order::kInTurn, code},
                {Stage::Order::kParallel, pack},
                {Stage::Order::kInTurn, [&](unsigned worker) { write(batches[worker].pages); }}});

  for (Lane* text : {&bases_, &bytes_}) text->writer.finish(batches[0].pages);
  pack(0);
  write(batches[0].pages);
  describe(container_.trailer());
}

void Compressor::parse(Batch& batch) {
  Lane& text = lane(batch.alphabet);
  batch.start = text.history.end();
  text.parser->parse(batch.block(), batch.copies);
  const std::uint64_t shortest =
      symbols::in_symbols(batch.alphabet, std::uint64_t{4} * context_.settings().grammar.min_shared_bytes);
  parse::add_to_history(batch.block(), batch.copies, shortest, text.history);
}

void Compressor::write(archive::Outbox& pages) {
  for (const archive::Draft& draft : pages.drafts()) container_.add(draft);
  pages = {};
}

void Compressor::describe(archive::Trailer& trailer) const {
  trailer.method = "sampled";
  trailer.depth = std::max<std::uint64_t>({trailer.depth, bases_.limiter.depth(), bytes_.limiter.depth()});
  Settings used = context_.settings();
  used.parser = parser_settings_;
  trailer.settings = {{"best", best_ ? "true" : "false"}};
  for (const auto& [key, value] : list_settings(used)) {
    if (key == "general.memory" || key == "budget.index" || key.starts_with("parser.")) {
      trailer.settings.emplace_back(key, value);
    }
  }
}

void Compressor::count(Stats& stats) {
  for (Lane* text : {&bases_, &bytes_}) {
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

}  // namespace slpack::api
