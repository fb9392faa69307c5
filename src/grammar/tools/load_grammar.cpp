#include "grammar/tools/load_grammar.hpp"

#include "archive/pages/rule_pages.hpp"
#include "archive/read/cursor.hpp"
#include "grammar/methods/lazy_avl.hpp"
#include "text/symbols/letters.hpp"

namespace slpack::api {
namespace {

using symbols::Alphabet;

slp::Symbol build_from_copies(Context& context, archive::Text& text, Alphabet alphabet, slp::Slp& slp) {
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
  const methods::Job job{context.workspace(), context.settings(), 1, {}, slp, stats, {}};
  methods::LazyAvl builder(job, {}, std::min(text.size(), 64 * kMiB), methods::entropy_of(counts), read);
  std::vector<Copy> copies;
  for (TextPosition at; at.value < text.size(); copies.clear()) {
    at = text.list_copies(at, copies);
    for (const Copy& copy : copies) builder.add_copy(copy);
    context.report({at.value, text.size()});
  }
  builder.add_letters({text.size()});
  return builder.finish();
}

}  // namespace

slp::Symbol load_grammar(Context& context, const archive::Container& container, Alphabet alphabet,
                         slp::Slp& slp) {
  return container.guard([&] {
    query::Cursor cursor(container, context.workspace(), context.budget().total() / 6);
    if (container.total(archive::tables_of(alphabet).factors) == 0)
      return archive::read_rules(cursor.pages, alphabet, slp);
    return build_from_copies(context, cursor.text(alphabet), alphabet, slp);
  });
}

slp::Symbol load_grammar(Context& context, const archive::Container& container, slp::Slp& slp) {
  const slp::Symbol bases = load_grammar(context, container, Alphabet::kBases, slp);
  return slp.pair(bases, load_grammar(context, container, Alphabet::kBytes, slp));
}

}  // namespace slpack::api
