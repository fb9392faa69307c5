#pragma once

#include <mutex>

namespace slpack {

/// Marks, for as long as it lives, what a thread is in the middle of. A pipeline's threads take on the marks
/// of the thread that runs it. A call that comes back in from a visitor can thus tell, on any thread, that it
/// must not wait for the call that it serves.
class Nesting {
 public:
  enum class Within { kPipeline, kTurn, kCallback };

  /// `outer` must outlive it.
  explicit Nesting(Within kind, const void* owner = nullptr, Nesting* outer = innermost());
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting();

  [[nodiscard]] static Nesting* innermost();
  /// This thread's innermost mark of a kind, and with `owner` only one of that owner. Null if there is none.
  [[nodiscard]] static Nesting* find(Within kind, const void* owner = nullptr);

  /// For the calls that are made within this mark to take turns with.
  std::mutex inner_turn;

 private:
  Within kind_;
  const void* owner_;
  Nesting* outer_;
  Nesting* displaced_;
};

}  // namespace slpack
