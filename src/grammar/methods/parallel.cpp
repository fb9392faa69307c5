// The rounds over the factor dependency graph (Kurpilyansky 2014, section 5). A factor's round is one more
// than that of the latest factor its source overlaps. In each round the factors are cut out of finished
// segments of the text, and then joined to the segments beside them, both on several threads.
//
// A round costs only its own factors, and a small one runs on the calling thread. So the words of the paper's
// Theorem 5.3, which have a round for almost every factor, take no longer than under the serial method.

#include <array>
#include <deque>

#include "grammar/methods/from_factors.hpp"
#include "grammar/methods/segments.hpp"
#include "grammar/trees/joiner.hpp"
#include "util/pipeline.hpp"

namespace slpack::methods {
namespace {

using grammar::Edge;
using grammar::NodePool;
using grammar::NodeRef;

/// Where its source is, or 0 for a letter.
std::uint64_t place_of(const lz77::Factor& factor) { return factor.length > 1 ? factor.source : 0; }

class ParallelBuilder {
 public:
  ParallelBuilder(const Job& job, storage::PagedArray<lz77::Factor>& factors)
      : job_(job),
        factors_(factors),
        buffers_(job.workspace.budget, kBatch * 4 * sizeof(Cut), "a round's factors"),
        segments_(job.workspace, factors),
        pool_(job.workspace, node_cache(job),
              job.threads > 1 ? NodePool::Users::kManyThreads : NodePool::Users::kOneThread) {
    while (workers_.size() < std::min(job.threads, kMostWorkers)) workers_.emplace_back(job, pool_);
  }

  slp::Symbol build() {
    const Stopwatch stopwatch;
    // The factors of each round are a linked list, in the order of the text.
    storage::PagedArray<std::uint64_t> heads(job_.workspace);
    storage::PagedArray<std::uint64_t> next(job_.workspace);
    find_rounds(next);
    for (std::uint64_t factor = factors_.size(); factor-- > 0;) {
      const std::uint64_t round = next.get(factor);
      heads.grow_to(round + 1, factors_.size());
      next.set(factor, std::exchange(heads.edit(round), factor));
    }
    std::uint64_t done = 0;
    for (std::uint64_t round = 0; round < heads.size(); ++round) {
      for (std::uint64_t factor = heads.get(round); factor != factors_.size();) {
        cuts_.clear();
        for (; factor != factors_.size() && cuts_.size() < kBatch; factor = next.get(factor))
          cuts_.push_back({factor, {}, factors_.view(factor).source, factors_.view(factor).length});
        plan_cuts();
        cut_all();
        join_all();
        job_.progress({done += cuts_.size(), factors_.size(), Progress::Unit::kSteps});
      }
    }
    std::uint64_t rotations = 0;
    for (const Worker& worker : workers_) rotations += worker.policy->rotations();
    workers_.clear();
    job_.stats.rounds += heads.size();
    count_construction(job_, pool_, rotations, stopwatch);
    return to_rules(job_, pool_, segments_.tree(0), false);
  }

 private:
  /// Each keeps pages pinned, and finding the sources takes one thread however many there are.
  static constexpr unsigned kMostWorkers = 8;
  static constexpr std::size_t kBatch = 8192;
  /// Tasks that a thread takes at a time. Fewer than two of these are not worth starting a thread for.
  static constexpr std::size_t kShare = 128;
  /// How many factors early each step of a look-up is fetched.
  static constexpr std::size_t kAhead = 8;

  struct Worker {
    Worker(const Job& job, const NodePool& nodes)
        : pool(nodes.branch()),
          policy(grammar::make_avl_policy(pool)),
          joiner(job.workspace.budget, *policy, {.cost = Cost::kRotations}, kJoined,
                 grammar::Joiner::Weight::kLength) {}

    static constexpr std::size_t kJoined = 100;
    NodePool pool;
    std::unique_ptr<grammar::TreePolicy> policy;
    grammar::Joiner joiner;
    std::vector<NodeRef> joined;
  };
  struct Cut {
    std::uint64_t factor;
    Edge tree;
    std::uint64_t from;
    std::uint64_t length;
  };
  /// Neighbouring segments to be joined: a range of `pieces_`.
  struct Chain {
    std::uint64_t segment;
    std::uint64_t end;
    std::size_t first_piece;
    std::size_t end_piece;
  };

  void find_rounds(storage::PagedArray<std::uint64_t>& rounds) {
    for (std::uint64_t factor = 0; factor < factors_.size(); ++factor) {
      if (factor + 2 * kAhead < factors_.size()) {
        segments_.prefetch_sample(place_of(factors_.view(factor + 2 * kAhead)));
        rounds.will_read(segments_.prefetch_starts(place_of(factors_.view(factor + kAhead))));
      }
      const auto [source, length] = factors_.get(factor);
      std::uint64_t round = 0;
      for (std::uint64_t other = length > 1 ? segments_.factor_at(source) : factor;
           other < factor && segments_.start(other) < source + length; ++other) {
        round = std::max(round, rounds.get(other) + 1);
      }
      rounds.push_back(round);
    }
  }

  /// Finds the segment that holds each source.
  void plan_cuts() {
    for (std::size_t i = 0; i < cuts_.size(); ++i) {
      if (i + 2 * kAhead < cuts_.size()) {
        segments_.prefetch_sample(place_of({cuts_[i + 2 * kAhead].from, cuts_[i + 2 * kAhead].length}));
        segments_.prefetch_link(
            segments_.prefetch_starts(place_of({cuts_[i + kAhead].from, cuts_[i + kAhead].length})));
      }
      Cut& cut = cuts_[i];
      if (cut.length == 1) {
        cut.tree = letter_leaf(std::exchange(cut.from, 0));
      } else {
        const std::uint64_t segment = segments_.segment_of(segments_.factor_at(cut.from));
        cut.tree = segments_.tree(segment);
        cut.from -= segments_.start(segment);
      }
    }
  }

  /// Moves each cut down to the lowest subtree that holds it. They go a level at a time, so that their waits
  /// for memory overlap. Only a round's factors are known together like this.
  static void narrow(NodePool& pool, std::span<Cut> cuts) {
    std::array<Cut*, kShare> moving{};
    std::ranges::transform(cuts, moving.begin(), [](Cut& cut) { return &cut; });
    for (std::size_t count = cuts.size(); count != 0;) {
      for (Cut* cut : std::span(moving).first(std::exchange(count, 0))) {
        if (cut->tree.is_leaf()) continue;
        const auto [left, right] = pool.descend(cut->tree);
        const bool is_right = cut->from >= left.length();
        if (!is_right && cut->from + cut->length > left.length()) continue;
        cut->from -= is_right ? left.length() : 0;
        cut->tree = is_right ? right : left;
        if (!cut->tree.is_leaf()) pool.prefetch(cut->tree);
        moving[count++] = cut;
      }
    }
  }

  /// Calls `task` with a worker and a share of `items`.
  template <typename Item, typename Task>
  void on_threads(std::vector<Item>& items, const Task& task) {
    const std::size_t tasks = items.size();
    std::vector<std::size_t> taken(workers_.size());
    std::size_t next = 0;
    const auto run = [&](unsigned worker) {
      task(workers_[worker],
           std::span(items).subspan(taken[worker], std::min(kShare, tasks - taken[worker])));
    };
    run_pipeline(
        static_cast<unsigned>(std::clamp<std::size_t>(tasks / kShare, 1, workers_.size())),
        [&](unsigned worker) { return (taken[worker] = std::exchange(next, next + kShare)) < tasks; },
        {{Stage::Order::kParallel, run}});
  }

  void cut_all() {
    on_threads(cuts_, [](Worker& worker, std::span<Cut> cuts) {
      narrow(worker.pool, cuts);
      for (Cut& cut : cuts)
        cut.tree = NodePool::set_aside(worker.policy->substring(cut.tree, cut.from, cut.length));
    });
    for (const Cut& cut : cuts_) segments_.set(cut.factor, cut.factor + 1, cut.tree);
  }

  void join_chain(Worker& worker, const Chain& chain) {
    NodeRef whole;
    for (std::size_t at = chain.first_piece; at < chain.end_piece; at += Worker::kJoined) {
      worker.joined.clear();
      for (const Edge piece : std::span(pieces_).subspan(at, std::min(Worker::kJoined, chain.end_piece - at)))
        worker.joined.push_back(worker.pool.take_back(piece));
      whole = worker.policy->concatenate(std::move(whole), worker.joiner.join(worker.joined));
    }
    pieces_[chain.first_piece] = NodePool::set_aside(std::move(whole));
  }

  void join_all() {
    chains_.clear();
    pieces_.clear();
    for (const Cut& cut : cuts_) {
      if (!chains_.empty() && cut.factor < chains_.back().end) continue;
      const std::uint64_t first =
          segments_.is_built(cut.factor - 1) ? segments_.segment_of(cut.factor - 1) : cut.factor;
      Chain chain{first, first, pieces_.size(), 0};
      for (; segments_.is_built(chain.end); chain.end = segments_.end(chain.end)) {
        pieces_.push_back(segments_.tree(chain.end));
        segments_.absorb(chain.end, first);
      }
      chain.end_piece = pieces_.size();
      chains_.push_back(chain);
    }
    on_threads(chains_, [this](Worker& worker, std::span<Chain> chains) {
      for (const Chain& chain : chains) join_chain(worker, chain);
    });
    for (const Chain& chain : chains_) segments_.set(chain.segment, chain.end, pieces_[chain.first_piece]);
  }

  const Job& job_;
  storage::PagedArray<lz77::Factor>& factors_;
  storage::Reservation buffers_;
  Segments segments_;
  NodePool pool_;
  std::deque<Worker> workers_;
  std::vector<Cut> cuts_;
  std::vector<Chain> chains_;
  /// Each holds a reference.
  std::vector<Edge> pieces_;
};

}  // namespace

std::unique_ptr<Builder> make_parallel(const Job& job) {
  return from_factors(
      job, [](const Job& own, const Factored& input) { return ParallelBuilder(own, input.factors).build(); });
}

}  // namespace slpack::methods
