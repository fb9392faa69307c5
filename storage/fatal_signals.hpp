#pragma once

// Tidies up when a signal ends the process. A signal that the program handles or ignores is left alone.

#include <csignal>
#include <functional>

namespace slpack::storage {

/// Keeps a fatal signal's clean-up from running, on any thread, in the middle of a few system calls. Once the
/// clean-up has begun, the constructor never returns. Holds must not nest, and nothing within one may
/// allocate or lock, since the thread that took the signal may have been doing so.
class SignalHold {
 public:
  SignalHold();
  SignalHold(const SignalHold&) = delete;
  SignalHold& operator=(const SignalHold&) = delete;
  /// Leaves errno as it is.
  ~SignalHold();

 private:
  sigset_t earlier_mask_{};
};

/// While it lives, `action` runs before any signal that can be caught ends the process. The action may do
/// only what a signal handler may.
class LastAction {
 public:
  explicit LastAction(std::function<void()> action);
  LastAction(const LastAction&) = delete;
  LastAction& operator=(const LastAction&) = delete;
  ~LastAction();

 private:
  std::function<void()> action_;
  struct ActionSlot* slot_;
};

}  // namespace slpack::storage
