#include "archive/write/take_up.hpp"

#include "archive/read/outline.hpp"
#include "archive/read/preload.hpp"
#include "archive/write/earlier_words.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

/// Where an earlier archive has more than one copy in this many symbols, all of that text is indexed again.
constexpr std::uint64_t kSymbolsPerSparseCopy = 256;

void read_back(Operation& operation, EarlierArchive& earlier, const TextState& text) {
  const symbols::Alphabet alphabet = text.alphabet;
  Readers& readers = earlier.readers();
  TextReader& stored = readers[0].text(alphabet);
  text.history.append_outside(stored.size(), [&earlier, alphabet](std::uint64_t from, std::uint64_t count,
                                                                  bool reversed, std::uint8_t* packed,
                                                                  std::uint64_t at) {
    earlier.read_into(alphabet, {symbols::in_symbols(alphabet, from)}, symbols::in_symbols(alphabet, count),
                      reversed, packed, symbols::in_symbols(alphabet, at));
  });

  // The parser will read the text anywhere. The outlines' memory is not in use yet.
  static_assert(kPreloadMemory <= Outline::kMemory);
  preload(readers, alphabet, {stored.size()}, [&] { operation.report({}); });

  // The index gets back the words that it had: those in new text, and those across the ends of copies.
  const unsigned word = text.parser.word_length();
  Outliner outliner(
      readers, alphabet,
      {.shortest = 2 * word, .sparse = kSymbolsPerSparseCopy, .margin = word, .lists_all_copies = true});
  std::vector<Outline> outlines(readers.size());
  const bool is_bases = alphabet == symbols::Alphabet::kBases;
  std::vector<EarlierWords> words(readers.size(), EarlierWords({text.settings.kmer, text.settings.sampling}));
  const auto fill = [&](unsigned worker) {
    outliner.fill(worker, outlines[worker]);
    if (is_bases) words[worker].find(outlines[worker]);
  };
  const auto index = [&](unsigned worker) {
    if (is_bases) return words[worker].add_to(text.index);
    for (const Passage& passage : outlines[worker].passages) {
      parse::BlockParser& parser = passage.is_protein ? text.protein_parser : text.parser;
      parser.index(passage.around);
    }
  };
  const auto depth = static_cast<unsigned>(earlier.container().trailer().depth);
  const std::uint64_t ruled = earlier.container().total(tables_of(alphabet).rules, RuleExtent::kSymbols);
  const auto replay = [&](unsigned worker) {
    for (const Copy& copy : outlines[worker].all_copies) {
      // Text that is stored as rules is read without following copies.
      if (copy.target.value >= ruled) text.limiter.replay(copy, depth);
    }
    operation.report({});
  };
  run_pipeline(readers.size(), [&](unsigned worker) { return outliner.next(worker, outlines[worker]); },
               {{Stage::Order::kParallel, fill},
                {Stage::Order::kInTurn, [&](unsigned worker) { outliner.keep(outlines[worker]); }},
                {Stage::Order::kInTurn, index},
                {Stage::Order::kInTurn, replay}});
}

}  // namespace

void take_up(Operation& operation, EarlierArchive& earlier, const TextState& text) {
  earlier.container().guard([&] { read_back(operation, earlier, text); });
}

}  // namespace slpack::archive
