// Rytter's construction (2003), with the concatenation schedules of Khvorost and Kurpilyansky, on AVL trees
// or treaps.

#include "grammar/methods/lazy_avl.hpp"

namespace slpack::methods {
namespace {

constexpr std::uint64_t kFactorsBetweenReports = 4096;

/// As published: one tree for the text so far. Factors whose sources lie in it wait in a group, which is
/// concatenated by the schedule and then joined to that tree. Every node keeps its count.
slp::Symbol build_one_tree(const Job& job, Settings::Grammar settings, const Factored& input) {
  const Stopwatch stopwatch;
  settings.cost = Cost::kRotations;
  grammar::NodePool pool(job.workspace, node_cache(job));
  const auto policy = grammar::make_policy(settings.tree, pool, settings.seed);
  const std::size_t group_size =
      settings.schedule == Schedule::kSequential ? 1 : grammar::group_size(settings);
  grammar::Joiner joiner(job.workspace.budget, *policy, settings, group_size,
                         grammar::Joiner::Weight::kLength);
  grammar::NodeRef text;
  std::vector<grammar::NodeRef> group;
  const auto close_group = [&] {
    text = policy->concatenate(std::move(text), joiner.join(group));
    group.clear();
  };
  for (std::uint64_t i = 0; i < input.factors.size(); ++i) {
    const auto [source, length] = input.factors.get(i);
    if (length > 1 && source + length > text.length()) close_group();
    const std::uint64_t rotations = policy->rotations();
    group.push_back(length == 1 ? pool.share(letter_leaf(source))
                                : policy->substring(text.edge(), source, length));
    job.stats.cut_rotations += policy->rotations() - rotations;
    if (group.size() == group_size) close_group();
    if (i % kFactorsBetweenReports == 0) job.progress({i, input.factors.size(), Progress::Unit::kSteps});
  }
  close_group();
  count_construction(job, pool, policy->rotations(), stopwatch);
  // The tree goes with its pool, so its nodes need not be freed one by one.
  return to_rules(job, pool, grammar::NodePool::set_aside(std::move(text)), false);
}

slp::Symbol build_lazily(const Job& job, const Settings::Grammar& settings, const Factored& input) {
  lz77::TextWindow window(input.text);
  std::array<std::uint64_t, 256> counts{};
  for (std::uint64_t at = 0; at < input.text.size; ++at) ++counts[window[at]];
  LazyAvl builder(job, settings, input.text.size, entropy_of(counts),
                  [&](TextPosition from, MutableBytes letters) {
                    for (std::size_t i = 0; i < letters.size(); ++i) letters[i] = window[from.value + i];
                  });
  TextPosition at;
  for (std::uint64_t i = 0; i < input.factors.size(); ++i) {
    const auto [source, length] = input.factors.get(i);
    if (length > 1) builder.add_copy(Copy::from({source}, false, at, length));
    at += length;
    if (i % kFactorsBetweenReports == 0) job.progress({i, input.factors.size(), Progress::Unit::kSteps});
  }
  builder.add_letters(at);
  return builder.finish();
}

std::unique_ptr<Builder> make_scheduled(const Job& job, Tree tree, Schedule schedule) {
  Settings::Grammar settings = job.settings.grammar;
  settings.tree = tree;
  settings.schedule = schedule;
  const bool is_lazy =
      tree == Tree::kAvl && schedule != Schedule::kSequential && settings.cost == Cost::kPageFaults;
  return from_factors(job, [settings, is_lazy](const Job& own, const Factored& input) {
    return is_lazy ? build_lazily(own, settings, input) : build_one_tree(own, settings, input);
  });
}

}  // namespace

std::unique_ptr<Builder> make_rytter(const Job& job) {
  return make_scheduled(job, Tree::kAvl, Schedule::kSequential);
}

std::unique_ptr<Builder> make_rytter_dp(const Job& job) {
  return make_scheduled(job, Tree::kAvl, Schedule::kDp);
}

std::unique_ptr<Builder> make_rytter_grouped(const Job& job) {
  return make_scheduled(job, Tree::kAvl, Schedule::kGrouped);
}

std::unique_ptr<Builder> make_treap(const Job& job) {
  return make_scheduled(job, Tree::kTreap, job.settings.grammar.schedule);
}

}  // namespace slpack::methods
