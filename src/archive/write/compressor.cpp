#include "archive/write/compressor.hpp"

#include <algorithm>
#include <deque>

#include "archive/parse/base_parser.hpp"
#include "archive/parse/byte_parser.hpp"
#include "slpack/config.hpp"
#include "util/pipeline.hpp"

namespace slpack::api {
namespace {

using symbols::Alphabet;

constexpr std::uint64_t kWorkerMemory = Batch::kMemory + archive::ColumnPacker::kMemory;
constexpr std::uint64_t kBufferMemory = archive::ContainerWriter::kMemory + 2 * archive::TextWriter::kMemory;
/// For the forests and schedules of the two histories, which draw it themselves.
constexpr std::uint64_t kHistoryMemory = kMiB;
constexpr unsigned kExtraDepthOfBest = 24;

Settings::Parser parser_for(Settings::Parser parser, bool best) {
  if (!best) return parser;
  parser.kmer = std::min(parser.kmer, 20U);
  parser.sampling = std::min(parser.sampling, 8U);
  parser.candidates = parse::KmerIndex::kWays;
  parser.diagonals = std::max(parser.diagonals, 6U);
  return parser;
}

std::unique_ptr<parse::Parser> make_parser(Alphabet alphabet, grammar::History& history,
                                           parse::KmerIndex& index, const Settings::Parser& settings) {
  if (alphabet == Alphabet::kBytes) return std::make_unique<parse::ByteParser>(history, index);
  return std::make_unique<parse::BaseParser>(history, index, settings);
}

/// Goes through a batch's long copies and passages in the order of the text.
template <typename OnCopy, typename OnPassage>
void for_each_part(const query::Outline& text, const OnCopy& on_copy, const OnPassage& on_passage) {
  auto copy = text.long_copies.begin();
  for (const query::Passage& passage : text.passages) {
    for (; copy != text.long_copies.end() && copy->target < passage.begin; ++copy) on_copy(*copy);
    on_passage(passage);
  }
  std::for_each(copy, text.long_copies.end(), on_copy);
}

}  // namespace

Compressor::Lane::Lane(Compressor& owner, Alphabet alphabet)
    : history(owner.store_, alphabet),
      parser(make_parser(alphabet, history, owner.index_, owner.parser_settings_)),
      limiter(
          owner.context_.workspace(), owner.plan_.depths, owner.plan_.copy_log,
          {owner.container_.trailer()[archive::tables_of(alphabet).rules].totals()[archive::key::kSymbols]},
          owner.best_ ? kExtraDepthOfBest : 0),
      writer(alphabet, owner.container_.trailer(), limiter, owner.best_) {}

Compressor::Compressor(Context& context, bool best, archive::ContainerWriter& container,
                       unsigned stored_texts)
    : context_(context),
      best_(best),
      parser_settings_(parser_for(context.settings().parser, best)),
      container_(container),
      buffers_(context.budget(), kBufferMemory + (best ? archive::LiteralWriter::kModelledMemory : 0),
               "writing the archive"),
      plan_(context.settings(), context.threads(),
            context.budget().total() - context.budget().available() + kHistoryMemory,
            stored_texts * StoredText::share_of(context.budget().total()) + buffers_.bytes() - kBufferMemory,
            kWorkerMemory),
      workers_(context.budget(), plan_.workers * kWorkerMemory, "the threads"),
      index_(context.budget(), plan_.index, parser_settings_.candidates),
      store_(context.workspace(), {plan_.nodes, plan_.literals, context.settings().grammar}),
      bases_(*this, Alphabet::kBases),
      bytes_(*this, Alphabet::kBytes) {}

void Compressor::take_up(StoredText& earlier) {
  earlier.container().guard([&] {
    for (const Alphabet alphabet : symbols::kAlphabets) take_up(earlier, alphabet);
  });
}

void Compressor::take_up(StoredText& earlier, Alphabet alphabet) {
  Lane& text = lane(alphabet);
  query::Readers& readers = earlier.readers();
  archive::Text& stored = readers[0].text(alphabet);
  text.history.append_outside(
      stored.size(), [&earlier, &stored, alphabet](std::uint64_t from, std::uint64_t count, bool reversed,
                                                   std::uint8_t* packed, std::uint64_t at) {
        earlier.container().guard([&] {
          stored.read_into({symbols::in_symbols(alphabet, from)}, symbols::in_symbols(alphabet, count),
                           reversed, packed, symbols::in_symbols(alphabet, at));
        });
      });

  // The index gets back the words that it had: those in new text, and those across the ends of copies.
  const unsigned word = text.parser->word_length();
  query::Outliner outliner(readers, alphabet,
                           {.shortest = 2 * word, .sparse = 256, .margin = word, .lists_all_copies = true});
  std::vector<query::Outline> outlines(readers.size());
  const auto index = [&](unsigned worker) {
    for (const query::Passage& passage : outlines[worker].passages) text.parser->index(passage.around);
  };
  const auto depth = static_cast<unsigned>(earlier.container().trailer().depth);
  const std::uint64_t ruled = earlier.container().total(archive::tables_of(alphabet).rules);
  const auto replay = [&](unsigned worker) {
    for (const Copy& copy : outlines[worker].all_copies) {
      // Text that is stored as rules is read without following copies.
      if (copy.target.value >= ruled) text.limiter.replay(copy, depth);
    }
    context_.report({});
  };
  run_pipeline(readers.size(), [&](unsigned worker) { return outliner.next(worker, outlines[worker]); },
               {{Stage::Order::kParallel, [&](unsigned worker) { outliner.fill(worker, outlines[worker]); }},
                {Stage::Order::kInTurn, [&](unsigned worker) { outliner.keep(outlines[worker]); }},
                {Stage::Order::kInTurn, index},
                {Stage::Order::kInTurn, replay}});
}

void Compressor::run(BatchSource& source) {
  std::vector<Batch> batches(plan_.workers);
  std::deque<archive::ColumnPacker> packers;
  while (packers.size() < plan_.workers) packers.emplace_back(best_);

  const auto pack = [&](unsigned worker) {
    for (archive::Draft& draft : batches[worker].pages.drafts()) packers[worker].pack(draft);
  };
  run_pipeline(plan_.workers, [&](unsigned worker) { return source.fill(batches[worker]); },
               {{Stage::Order::kInTurn, [&](unsigned worker) { parse(batches[worker]); }},
                {Stage::Order::kInTurn, [&](unsigned worker) { code(batches[worker]); }},
                {Stage::Order::kParallel, pack},
                {Stage::Order::kInTurn, [&](unsigned worker) { write(batches[worker].pages); }}});

  for (Lane* text : {&bases_, &bytes_}) text->writer.finish(batches[0].pages);
  pack(0);
  write(batches[0].pages);
  describe(container_.trailer());
}

void Compressor::parse(Batch& batch) {
  // Between two long copies, fewer symbols than this hold no match that is worth looking for.
  constexpr std::uint64_t kWorthParsing = 64;
  Lane& text = lane(batch.alphabet);
  const std::uint64_t shortest =
      symbols::in_symbols(batch.alphabet, std::uint64_t{4} * context_.settings().grammar.min_shared_bytes);
  batch.copies.clear();
  const auto on_copy = [&](const Copy& copy) {
    text.history.append_copy(copy.source(), copy.length, copy.reversed());
  };
  for_each_part(batch.text, on_copy, [&](const query::Passage& passage) {
    const symbols::Block block = passage.block(batch.alphabet);
    found_.clear();
    if (passage.follows_copy && block.size < kWorthParsing) {
      text.parser->index(passage.around);
    } else if (block.size != 0) {
      text.parser->parse(block, found_);
    }
    parse::add_to_history(block, found_, shortest, text.history);
    batch.copies.insert(batch.copies.end(), found_.begin(), found_.end());
  });
}

void Compressor::code(Batch& batch) {
  archive::TextWriter& writer = lane(batch.alphabet).writer;
  auto next = batch.copies.cbegin();
  const auto on_copy = [&](const Copy& copy) { writer.add_copy(copy, batch.pages); };
  for_each_part(batch.text, on_copy, [&](const query::Passage& passage) {
    const auto first = next;
    next = std::partition_point(first, batch.copies.cend(),
                                [&](const Copy& copy) { return copy.target < passage.end; });
    writer.add(passage.block(batch.alphabet), {first, next}, batch.pages);
  });
}

void Compressor::write(archive::Outbox& pages) {
  for (const archive::Draft& draft : pages.drafts()) container_.add(draft);
  pages = {};
}

void Compressor::describe(archive::Trailer& trailer) const {
  if (trailer.method.empty()) trailer.method = "sampled";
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
