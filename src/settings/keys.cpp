#include "settings/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "slpack/error.hpp"
#include "util/nearest.hpp"
#include "util/units.hpp"

namespace slpack::settings {
namespace {

/// Lets "auto" stand for 0.
Field or_auto(Field field) {
  field.set = [set = field.set](std::string_view text) { set(text == "auto" ? "0" : text); };
  return field;
}

}  // namespace

std::vector<Key> keys_of(Settings& settings) {
  constexpr auto kEven = Range::Shape::kEven;
  constexpr auto kPowerOfTwo = Range::Shape::kPowerOfTwo;
  auto& [general, budget, cache, grammar, parser] = settings;
  // clang-format off
  return {
    {"general.memory", size_field(general.memory, {40 * kMiB}), "Bound on the peak resident memory."},
    {"general.threads", count_field(general.threads, {0, 1024}), "0 takes the processors available."},
    {"general.tmp", text_field(general.tmp), "Scratch folder. Empty takes $TMPDIR, or else /tmp."},
    {"general.parity", count_field(general.parity, {0, 50}), "Percent of an archive to add as parity, for repair."},

    {"budget.index", count_field(budget.index, {1, 100}), "Percent of free memory for the k-mer index."},
    {"budget.literals", count_field(budget.literals, {1, 100}), "With fixed shares, percent for new text."},
    {"budget.nodes", count_field(budget.nodes, {1, 100}), "With fixed shares, percent for grammar nodes."},
    {"budget.by_need", switch_field(budget.by_need), "False, or changing those two, fixes their shares."},

    {"cache.size", size_field(cache.size, {}), "A fixed part of the buffer pool for nodes. 0 for none."},
    {"cache.page_size", size_field(cache.page_size, {512, 16 * kMiB, kPowerOfTwo}), "Unit of scratch I/O."},
    {"cache.direct_io", switch_field(cache.direct_io), "Bypass the operating system's cache."},
    {"cache.read_ahead", size_field(cache.read_ahead, {0, 64 * kMiB}), "Largest read ahead of the work. 0 for none."},
    {"cache.write_behind", size_field(cache.write_behind, {0, 64 * kMiB}), "Largest write of pages. 0 writes each alone."},

    {"grammar.tree", choice_field(grammar.tree, {"avl", "treap"}), "avl or treap."},
    {"grammar.schedule", choice_field(grammar.schedule, {"sequential", "dp", "grouped"}), "sequential, dp or grouped."},
    {"grammar.group_size", or_auto(count_field(grammar.group_size, {0, 10'000})), "Pieces joined at a time. 0 takes what suits the schedule."},
    {"grammar.subgroup_size", or_auto(count_field(grammar.subgroup_size, {0, 10'000})), "Pieces in a subgroup. 0 takes group_size^0.4."},
    {"grammar.min_shared_bytes", count_field(grammar.min_shared_bytes, {0, 4096}), "A smaller copy is kept as text in a leaf."},
    {"grammar.cost", choice_field(grammar.cost, {"rotations", "page_faults"}), "What a schedule minimises: rotations or page_faults."},
    {"grammar.reuse", switch_field(grammar.reuse), "rytter-dp and rytter-grouped share equal rules."},
    {"grammar.seed", count_field(grammar.seed, {0, 4'294'967'295}), "For the treap and random recompression."},

    {"parser.kmer", count_field(parser.kmer, {16, 32, kEven}), "Length of an indexed k-mer."},
    {"parser.sampling", count_field(parser.sampling, {1, 1024, kPowerOfTwo}), "One k-mer in this many is indexed."},
    {"parser.candidates", count_field(parser.candidates, {1, 8}), "Places remembered for one k-mer."},
    {"parser.diagonals", count_field(parser.diagonals, {1, 64}), "Recent diagonals tried after a mismatch."},
  };
  // clang-format on
}

void Key::set(std::string_view text) const {
  try {
    field.set(text);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", name, error.what()));
  }
}

const Key& find_key(const std::vector<Key>& keys, std::string_view name) {
  const auto found = std::ranges::find(keys, name, &Key::name);
  if (found != keys.end()) return *found;

  // A key under the wrong section, or under none, is as likely as a misspelt one.
  constexpr std::size_t kAnyDistance = 1000;
  const std::string_view short_name = name.substr(name.rfind('.') + 1);
  Nearest nearest(name, kAnyDistance);
  for (const Key& key : keys) nearest.offer(key.name);
  for (const Key& key : keys) {
    nearest.offer(key.name,
                  fmt::format("{}{}", name.substr(0, name.size() - short_name.size()), key.short_name()));
  }
  throw Error(fmt::format("unknown key '{}'{}", name, nearest.hint()));
}

}  // namespace slpack::settings
