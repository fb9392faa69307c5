#include "archive/pages/run_script.hpp"

#include "archive/pages/range_coder.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::archive {
namespace {

class ScriptModel {
 public:
  template <typename Coder>
  void code(Coder& coder, RunEdit& edit) {
    const unsigned action = actions_[last_].code(coder, edit.action);
    require(action < RunEdit::kActions, "a page of runs has an unknown edit");
    edit.action = static_cast<RunEdit::Action>(action);
    const bool is_signed = action >= RunEdit::kShift;
    const std::uint64_t amount = amounts_[action].code(coder, is_signed ? zigzag(edit.amount) : edit.amount);
    edit.amount = is_signed ? unzigzag(amount) : amount;
    if (action == RunEdit::kJump) {
      edit.source = sources_.code(coder, edit.source);
      edit.index = indexes_.code(coder, edit.index);
      edit.reversed = coder.code(reversed_, edit.reversed);
    }
    edit.copied =
        coder.code(copies_any_[action], edit.copied != 0) ? copied_.code(coder, edit.copied - 1) + 1 : 0;
    last_ = edit.copied != 0 ? unsigned{RunEdit::kActions} : action;
  }

 private:
  /// The last action, or kActions if runs were copied after it.
  unsigned last_ = RunEdit::kActions;
  std::array<SymbolModel<3>, RunEdit::kActions + 1> actions_;
  std::array<NumberModel, RunEdit::kActions> amounts_;
  std::array<BitModel, RunEdit::kActions> copies_any_;
  NumberModel sources_;
  NumberModel indexes_;
  NumberModel copied_;
  BitModel reversed_;
};

/// Carries out edits.
class ScriptPlayer {
 public:
  ScriptPlayer(std::uint64_t start, std::size_t count, std::span<const ResidueRun> own,
               const ListedRuns& listed_by)
      : own_(own), listed_by_(listed_by), count_(count), end_(start), listed_end_(start) {
    runs.reserve(count);
  }

  void play(const RunEdit& edit) {
    if (edit.action == RunEdit::kList) list(edit.amount);
    if (edit.action == RunEdit::kJump) jump(edit);
    if (edit.action == RunEdit::kSkip) index_ += edit.amount * mapping_.step();
    if (edit.action == RunEdit::kShift || edit.action == RunEdit::kResize) mapping_.offset += edit.amount;
    if (edit.action == RunEdit::kResize) begin_moved_ -= edit.amount;
    if (edit.action == RunEdit::kMoveBegin) begin_moved_ += edit.amount;
    if (edit.action == RunEdit::kMoveEnd) end_moved_ += edit.amount;
    for (std::uint64_t i = 0; i < edit.copied; ++i, index_ += mapping_.step()) {
      const ResidueRun run = mapping_(source_run());
      add({run.begin + std::exchange(begin_moved_, 0), run.end + std::exchange(end_moved_, 0), run.mark});
    }
  }

  std::vector<ResidueRun> runs;

 private:
  [[nodiscard]] const ResidueRun& source_run() const {
    require(index_ < source_.size(), "a run is copied from outside its source");
    return source_[index_];
  }

  void add(const ResidueRun& run) {
    require(runs.size() < count_, "a page has too many runs");
    runs.push_back(run);
    end_ = run.end;
  }

  /// A listed run keeps its distance from the run before it.
  void list(std::uint64_t count) {
    require(count <= own_.size() - listed_, "a page lists too few runs");
    for (const ResidueRun& run : own_.subspan(std::exchange(listed_, listed_ + count), count)) {
      add(RunMapping{end_ - std::exchange(listed_end_, run.end)}(run));
    }
  }

  void jump(const RunEdit& edit) {
    require(++jumps_ <= kMaxJumps, "a page of runs changes its source too often");
    source_ = edit.source == 0 ? own_ : listed_by_(edit.source);
    index_ = edit.index;
    mapping_ = RunMapping::placing(source_run(), edit.reversed, end_ + edit.amount);
  }

  std::span<const ResidueRun> own_;
  const ListedRuns& listed_by_;
  const std::size_t count_;
  std::uint64_t end_;
  std::uint64_t listed_end_;
  std::size_t listed_ = 0;
  std::size_t jumps_ = 0;
  std::span<const ResidueRun> source_;
  std::uint64_t index_ = 0;
  RunMapping mapping_;
  std::uint64_t begin_moved_ = 0;
  std::uint64_t end_moved_ = 0;
};

}  // namespace

ResidueRun RunMapping::operator()(const ResidueRun& source) const {
  if (!reversed) return {offset + source.begin, offset + source.end, source.mark};
  return {
      offset - source.end, offset - source.begin,
      static_cast<std::uint8_t>(fasta::kComplements[source.letter()] | (source.mark & fasta::kHidesBases))};
}

ByteVector encode_script(std::span<const RunEdit> edits) {
  ScriptModel model;
  RangeEncoder coder;
  for (RunEdit edit : edits) model.code(coder, edit);
  return coder.finish();
}

std::vector<ResidueRun> decode_script(Bytes coded, std::uint64_t start, std::size_t count,
                                      std::span<const ResidueRun> own, const ListedRuns& listed_by) {
  // A skip, and a move of each edge.
  constexpr std::size_t kMostEditsOfARun = 3;
  ScriptModel model;
  RangeDecoder coder(coded);
  ScriptPlayer player(start, count, own, listed_by);
  for (std::size_t edits = 0; player.runs.size() < count; ++edits) {
    require(edits < kMostEditsOfARun * count, "a page of runs has too many edits");
    RunEdit edit;
    model.code(coder, edit);
    player.play(edit);
  }
  return std::move(player.runs);
}

}  // namespace slpack::archive
