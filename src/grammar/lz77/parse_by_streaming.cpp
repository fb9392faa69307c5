#include "grammar/lz77/parse.hpp"
#include "grammar/lz77/prefix_automaton.hpp"

namespace slpack::lz77 {
namespace {

/// The work for a letter that passes the automaton, or is added to it.
constexpr std::uint64_t kStreamingWork = 6;

/// Streams the text before a position through the automaton of the text from there on, which is built only as
/// far as some match reaches.
class FactorStreamer {
 public:
  explicit FactorStreamer(ParseJob& job)
      : job_(job), automaton_(job.workspace), before_(job.text), after_(job.text) {}

  Factor longest_at(std::uint64_t at) {
    automaton_.clear();
    automaton_.add(after_[at]);
    Factor best;
    for (std::uint64_t i = 0, state = 0; i < at; ++i) {
      job_.meter.spend(kStreamingWork);
      state = automaton_.step(state, before_[i]);
      if (state <= best.length) continue;
      best = {i + 1 - state, state};
      if (at + state == job_.text.size) break;
      job_.meter.spend(kStreamingWork);
      automaton_.add(after_[at + state]);
    }
    return best.length > 1 ? best : Factor{after_[at], 1};
  }

 private:
  ParseJob& job_;
  PrefixAutomaton automaton_;
  TextWindow before_;
  TextWindow after_;
};

}  // namespace

void stream_one_factor(ParseJob& job) { job.emit(FactorStreamer(job).longest_at(job.parsed)); }

void parse_by_streaming(ParseJob& job) {
  // An ordinary text uses up the head start, and earns next to nothing. One whose factors grow as it does
  // earns all that it needs, which is a few passes.
  constexpr std::uint64_t kPassesEarned = 8;
  constexpr std::uint64_t kUsualPasses = 3;
  const std::uint64_t head_start = job.text.size / 8;
  FactorStreamer streamer(job);
  for (std::uint64_t streamed = 0; job.left() != 0 && streamed <= head_start + kPassesEarned * job.parsed;) {
    streamed += job.parsed;
    job.meter.expect(kStreamingWork * std::max(job.text.size, kUsualPasses * job.left()));
    job.emit(streamer.longest_at(job.parsed));
  }
}

}  // namespace slpack::lz77
