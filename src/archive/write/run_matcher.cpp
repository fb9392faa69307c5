#include "archive/write/run_matcher.hpp"

#include <algorithm>
#include <bit>

#include "archive/pages/range_coder.hpp"

namespace slpack::archive {
namespace {

/// A new source must spare this many binary digits of gaps and lengths, within this many runs. Naming it
/// takes about as many bits.
constexpr unsigned kDigitsOfAJump = 40;
constexpr std::size_t kRunsToPayForAJump = 32;
/// The most source runs that an edit passes over, and the most runs in a row that a source may fail to give.
constexpr std::uint64_t kMostSkipped = 3;
constexpr unsigned kMostMisses = 8;
/// What an edit costs beside its amount, and what it is worth if the run after it comes out right, in bits.
constexpr int kEditBits = 4;
constexpr int kConfirmedBits = 16;

int digits_of(std::uint64_t value) { return static_cast<int>(std::bit_width(value)); }

/// Parses one page. Its listed runs are sources at once, and are taken back when it is done.
class ScriptBuilder {
 public:
  ScriptBuilder(KnownRuns& known, std::uint64_t start, std::span<const ResidueRun> runs)
      : known_(known), start_(start), runs_(runs), first_own_(known.size()) {}

  MatchedRuns build() {
    while (at_ < runs_.size() && script_.sources.size() < kMaxSourcePages && jumps_ < kMaxJumps) {
      if (!follow() && !jump()) list();
    }
    // The last source that there is room for is followed to its end.
    while (at_ < runs_.size() && follow()) {
    }
    while (known_.size() > first_own_) known_.take_back_run();
    script_.count = at_;
    return std::move(script_);
  }

 private:
  /// A place among the known runs, which stays in one page.
  struct Source {
    std::uint64_t number;
    std::uint32_t page;
    RunMapping mapping;
  };

  /// The run that a source gives, `ahead` runs on.
  std::optional<ResidueRun> predicted(const Source& source, std::uint64_t ahead) {
    const std::uint64_t number = source.number + ahead * source.mapping.step();
    if (number >= known_.size()) return std::nullopt;
    const KnownRuns::KnownRun known = known_.get(number);
    if (known.page != source.page) return std::nullopt;
    return source.mapping({known.begin, known.end, known.mark});
  }

  [[nodiscard]] std::uint64_t end_before(std::size_t run) const {
    return run == 0 ? start_ : runs_[run - 1].end;
  }
  [[nodiscard]] int listed_bits(std::size_t run) const {
    return digits_of(runs_[run].begin - end_before(run)) + digits_of(runs_[run].end - runs_[run].begin);
  }

  void copy(Source& source) {
    ++script_.edits.back().copied;
    source.number += source.mapping.step();
    misses_ = 0;
    ++at_;
  }

  /// Takes the next run from the source in use, if some edits are cheaper than listing it.
  bool follow() {
    if (!source_) return false;
    Source& source = *source_;
    std::optional<Repair> best;
    for (std::uint64_t skipped = 0; skipped <= kMostSkipped; ++skipped) {
      const std::optional<ResidueRun> run = predicted(source, skipped);
      if (!run) break;
      if (skipped == 0 && *run == runs_[at_]) {
        copy(source);
        return true;
      }
      const Repair repair = repair_of(source, *run, skipped);
      if (run->mark == runs_[at_].mark && repair.bits < (best ? best->bits : listed_bits(at_))) best = repair;
    }
    if (!best) return false;
    const auto edit = [&](RunEdit::Action action, std::uint64_t amount) {
      if (amount != 0) script_.edits.push_back({action, amount});
    };
    edit(RunEdit::kSkip, best->skipped);
    if (best->shifts && best->begin_moved == best->end_moved) {
      edit(RunEdit::kShift, best->end_moved);
    } else {
      edit(RunEdit::kMoveBegin, best->begin_moved);
      edit(best->shifts ? RunEdit::kResize : RunEdit::kMoveEnd, best->end_moved);
    }
    source.number += best->skipped * source.mapping.step();
    if (best->shifts) source.mapping.offset += best->end_moved;
    copy(source);
    return true;
  }

  /// What turns a predicted run into the next one.
  struct Repair {
    std::uint64_t skipped;
    std::uint64_t begin_moved;
    std::uint64_t end_moved;
    /// Whether the runs after it move with its end.
    bool shifts;
    int bits;
  };

  Repair repair_of(const Source& source, const ResidueRun& run, std::uint64_t skipped) {
    Repair repair{skipped, runs_[at_].begin - run.begin, runs_[at_].end - run.end, true, 0};
    const auto bits_of = [](std::uint64_t amount) {
      return amount == 0 ? 0 : kEditBits + digits_of(zigzag(amount));
    };
    repair.bits = bits_of(skipped) + bits_of(repair.end_moved) +
                  (repair.begin_moved != repair.end_moved ? bits_of(repair.begin_moved) : 0);
    const std::optional<ResidueRun> next = predicted(source, skipped + 1);
    if (!next || at_ + 1 == runs_.size()) return repair;
    const std::uint64_t next_moved = runs_[at_ + 1].begin - next->begin;
    repair.shifts = next_moved != 0;
    const bool is_confirmed =
        (next_moved == 0 || next_moved == repair.end_moved) && runs_[at_ + 1].end - next->end == next_moved;
    if (is_confirmed) repair.bits -= kConfirmedBits;
    return repair;
  }

  bool jump() {
    if (runs_.size() - at_ < KnownRuns::kSeedRuns) return false;
    for (const bool reversed : {false, true}) {
      const auto number = known_.find({runs_[at_], runs_[at_ + 1], runs_[at_ + 2]}, reversed);
      if (!number) continue;
      const KnownRuns::KnownRun known = known_.get(*number);
      const Source source{*number, known.page,
                          RunMapping::placing({known.begin, known.end}, reversed, runs_[at_].begin)};
      unsigned spared = 0;
      for (std::size_t i = 0;
           i < std::min(kRunsToPayForAJump, runs_.size() - at_) && predicted(source, i) == runs_[at_ + i];
           ++i) {
        spared += listed_bits(at_ + i);
      }
      if (spared < kDigitsOfAJump) continue;
      start_copying(source);
      return true;
    }
    return false;
  }

  void start_copying(Source source) {
    // A thinned index finds a source late, so it takes back the runs just listed that it would have given.
    const bool is_own = source.number >= first_own_;
    while (!is_own && !script_.edits.empty() && script_.edits.back().action == RunEdit::kList &&
           script_.edits.back().copied == 0 && predicted(source, ~std::uint64_t{0}) == runs_[at_ - 1]) {
      if (known_.size() - first_own_ == script_.listed.size()) known_.take_back_run();
      script_.listed.pop_back();
      if (--script_.edits.back().amount == 0) script_.edits.pop_back();
      source.number -= source.mapping.step();
      --at_;
    }
    std::uint64_t page = 0;
    if (!is_own) {
      const std::uint64_t start = known_.start_of(source.page);
      page = 1 + (std::ranges::find(script_.sources, start) - script_.sources.begin());
      if (page > script_.sources.size()) script_.sources.push_back(start);
    }
    script_.edits.push_back({RunEdit::kJump, runs_[at_].begin - end_before(at_), 0, page,
                             known_.get(source.number).index, source.mapping.reversed});
    ++jumps_;
    copy(source_.emplace(source));
  }

  void list() {
    if (script_.edits.empty() || script_.edits.back().action != RunEdit::kList ||
        script_.edits.back().copied != 0)
      script_.edits.emplace_back();
    ++script_.edits.back().amount;
    const std::uint64_t listed_end = script_.listed.empty() ? start_ : script_.listed.back().end;
    script_.listed.push_back(RunMapping{listed_end - end_before(at_)}(runs_[at_]));
    known_.add_run(RunMapping{0 - start_}(script_.listed.back()), script_.listed.size() - 1);
    if (++misses_ > kMostMisses) source_.reset();
    ++at_;
  }

  KnownRuns& known_;
  const std::uint64_t start_;
  const std::span<const ResidueRun> runs_;
  const std::uint64_t first_own_;
  MatchedRuns script_;
  std::size_t at_ = 0;
  std::size_t jumps_ = 0;
  std::optional<Source> source_;
  unsigned misses_ = 0;
};

}  // namespace

MatchedRuns match_runs(KnownRuns& known, std::uint64_t start, std::span<const ResidueRun> runs) {
  return ScriptBuilder(known, start, runs).build();
}

}  // namespace slpack::archive
