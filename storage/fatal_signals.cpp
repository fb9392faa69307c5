#include "storage/fatal_signals.hpp"

#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <mutex>

namespace slpack::storage {

/// Slots form a list that only grows, so that a signal handler can walk it at any moment.
struct ActionSlot {
  std::atomic<const std::function<void()>*> action = nullptr;
  ActionSlot* next = nullptr;
};

namespace {

std::atomic<ActionSlot*> first_slot = nullptr;
std::atomic<bool> is_dying = false;
std::atomic<unsigned> signal_holds = 0;

[[noreturn]] void await_death() {
  for (;;) pause();
}

void tidy_up_and_die(int signal_number) {
  if (is_dying.exchange(true)) await_death();
  // A hold may be stuck on a dead mount, or be this thread's own after a fault, so the wait has an end.
  constexpr int kMostMilliseconds = 5000;
  for (int waited = 0; signal_holds != 0 && waited < kMostMilliseconds; ++waited) poll(nullptr, 0, 1);
  for (ActionSlot* slot = first_slot; slot != nullptr; slot = slot->next) {
    if (const std::function<void()>* action = slot->action) (*action)();
  }
  struct sigaction fatal {};
  fatal.sa_handler = SIG_DFL;
  sigaction(signal_number, &fatal, nullptr);
  sigset_t only_this;
  sigemptyset(&only_this);
  sigaddset(&only_this, signal_number);
  pthread_sigmask(SIG_UNBLOCK, &only_this, nullptr);
  raise(signal_number);
  // The first process of a container outlives a signal that it does not handle. Shells report one this way.
  constexpr int kSignalStatusBase = 128;
  _exit(kSignalStatusBase + signal_number);
}

/// A forked child has neither its parent's threads nor a claim on its files.
void disown_after_fork() {
  signal_holds = 0;
  is_dying = false;
  for (ActionSlot* slot = first_slot; slot != nullptr; slot = slot->next) slot->action = nullptr;
}

void watch_fatal_signals() {
  pthread_atfork(nullptr, nullptr, disown_after_fork);
  constexpr std::array kNotFatal = {SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
  for (int signal_number = 1; signal_number <= SIGRTMAX; ++signal_number) {
    if (std::ranges::count(kNotFatal, signal_number) != 0) continue;
    struct sigaction action {};
    if (sigaction(signal_number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = tidy_up_and_die;
    sigfillset(&action.sa_mask);
    sigaction(signal_number, &action, nullptr);  // Fails for those that cannot be caught.
  }
}

ActionSlot* enlist(const std::function<void()>* action) {
  static std::once_flag watching;
  std::call_once(watching, watch_fatal_signals);

  for (ActionSlot* slot = first_slot; slot != nullptr; slot = slot->next) {
    const std::function<void()>* vacant = nullptr;
    if (slot->action.compare_exchange_strong(vacant, action)) return slot;
  }
  auto* slot = new ActionSlot{.action = action, .next = first_slot};
  while (!first_slot.compare_exchange_weak(slot->next, slot)) {
  }
  return slot;
}

}  // namespace

SignalHold::SignalHold() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &earlier_mask_);
  ++signal_holds;
  if (!is_dying) return;
  --signal_holds;
  await_death();
}

SignalHold::~SignalHold() {
  const int cause = errno;
  --signal_holds;
  pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr);
  errno = cause;
}

LastAction::LastAction(std::function<void()> action) : action_(std::move(action)), slot_(enlist(&action_)) {}

LastAction::~LastAction() {
  const SignalHold hold;
  const std::function<void()>* own = &action_;
  slot_->action.compare_exchange_strong(own, nullptr);  // After a fork, the slot may be another's.
}

}  // namespace slpack::storage
