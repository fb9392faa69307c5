#include "tools/load_grammar.hpp"

#include <bit>

#include "archive/lookup/archive_file.hpp"
#include "archive/pages/rule_pages.hpp"
#include "grammar/methods/lazy_avl.hpp"
#include "grammar/slp/balance.hpp"
#include "grammar/slp/walk.hpp"
#include "text/symbols/letters.hpp"

namespace slpack::tools {
namespace {

using symbols::Alphabet;

slp::Symbol build_from_copies(Operation& operation, archive::TextReader& text, Alphabet alphabet,
                              slp::Slp& slp) {
  symbols::PackedBuffer packed;
  const auto read = [&](TextPosition from, MutableBytes letters) {
    packed.grow_to(letters.size());
    text.read(from, letters.size(), packed.data());
    if (alphabet == Alphabet::kBases) {
      symbols::unpack_letters(packed.data(), 0, letters);
    } else {
      std::copy_n(packed.data(), letters.size(), letters.begin());
    }
  };
  ByteVector sample(std::min(text.size(), 64 * kKiB));
  read({}, sample);
  std::array<std::uint64_t, 256> counts{};
  for (const std::uint8_t letter : sample) ++counts[letter];

  // The grammar follows from the archive alone, so the settings that shape one are left at their defaults.
  Stats stats;
  const auto report = [&](const Progress& progress) { operation.report(progress); };
  const methods::Job job{operation.workspace(), operation.settings(), 1, {}, slp, stats, report};
  methods::LazyAvl builder(job, {}, std::min(text.size(), 64 * kMiB), methods::entropy_of(counts), read);
  std::vector<Copy> copies;
  for (TextPosition at; at.value < text.size(); copies.clear()) {
    at = text.list_copies(at, copies);
    for (const Copy& copy : copies) builder.add_copy(copy);
    operation.report({at.value, text.size()});
  }
  builder.add_letters({text.size()});
  return builder.finish();
}

bool has_hidden_bases(Operation& operation, const archive::Container& container) {
  archive::Cursor cursor(container, operation.workspace());
  bool found = false;
  cursor.others.for_each(0, cursor.layout.total(archive::LayoutExtent::kResidues),
                         [&](const archive::ResidueRun& run) { found = found || run.hides_bases(); });
  return found;
}

/// The base text, less what lies hidden under other letters.
slp::Symbol known_bases(Operation& operation, const archive::Container& container, slp::Slp& slp) {
  if (!has_hidden_bases(operation, container))
    return load_grammar(operation, container, Alphabet::kBases, slp);
  const slp::Symbol all = load_balanced_pairs(operation, container, Alphabet::kBases, slp);
  archive::Cursor cursor(container, operation.workspace());
  slp::Sequence parts(slp);
  std::uint64_t done = 0;
  std::uint64_t skipped = 0;
  cursor.others.for_each(0, cursor.layout.total(archive::LayoutExtent::kResidues),
                         [&](const archive::ResidueRun& run) {
                           skipped += run.counted();
                           if (!run.hides_bases()) return;
                           require(run.end - skipped <= slp.length(all), "the runs disagree with the bases");
                           parts.add(slp::substring(slp, all, done, run.begin - skipped));
                           done = run.end - skipped;
                         });
  parts.add(slp::substring(slp, all, done, slp.length(all)));
  return parts.finish();
}

}  // namespace

slp::Symbol load_grammar(Operation& operation, const archive::Container& container, Alphabet alphabet,
                         slp::Slp& slp) {
  return container.guard([&] {
    archive::Cursor cursor(container, operation.workspace());
    if (container.total(archive::tables_of(alphabet).factors, archive::FactorExtent::kSymbols) == 0)
      return archive::read_rules(cursor.pages, alphabet, slp);
    return build_from_copies(operation, cursor.text(alphabet), alphabet, slp);
  });
}

slp::Symbol load_balanced_pairs(Operation& operation, const archive::Container& container, Alphabet alphabet,
                                slp::Slp& slp, std::uint8_t (*respell)(std::uint8_t)) {
  slp::Slp rules(operation.workspace());
  const slp::Symbol root = load_grammar(operation, container, alphabet, rules);
  if (rules.height(root) <= 3 * std::bit_width(rules.length(root)))
    return slp::copy_as_pairs(rules, root, slp, respell);
  slp::Slp balanced(operation.workspace());
  return slp::copy_as_pairs(balanced, slp::balance(rules, root, Paths::kHeavy, balanced), slp, respell);
}

slp::Symbol load_grammar(Operation& operation, const archive::Container& container, slp::Slp& slp) {
  const slp::Symbol bases = container.guard([&] { return known_bases(operation, container, slp); });
  return slp.pair(bases, load_grammar(operation, container, Alphabet::kBytes, slp));
}

LoadedGrammar::LoadedGrammar(const std::string& archive, const Options& options)
    : operation(options), rules(operation.workspace()) {
  operation.workspace().check_scratch();
  root = load_grammar(operation, archive::ArchiveFile(operation, archive).archive().container(), rules);
}

}  // namespace slpack::tools
