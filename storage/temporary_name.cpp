#include "storage/temporary_name.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <mutex>
#include <random>

namespace slpack::storage {

/// Slots form a list that only grows, so that a signal handler can walk it at any moment. Whoever takes a
/// path out of a slot owns it.
struct NameSlot {
  std::atomic<const std::string*> path = nullptr;
  NameSlot* next = nullptr;
};

namespace {

std::atomic<NameSlot*> first_slot = nullptr;

void remove_names_and_die(int signal_number) {
  for (NameSlot* slot = first_slot; slot != nullptr; slot = slot->next) {
    if (const std::string* path = slot->path.exchange(nullptr)) unlink(path->c_str());
  }
  struct sigaction fatal {};
  fatal.sa_handler = SIG_DFL;
  sigaction(signal_number, &fatal, nullptr);
  kill(getpid(), signal_number);
}

void watch_fatal_signals() {
  for (const int signal_number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    if (sigaction(signal_number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = remove_names_and_die;
    sigfillset(&action.sa_mask);
    sigaction(signal_number, &action, nullptr);
  }
}

NameSlot* enlist(const std::string& path) {
  static std::once_flag watching;
  std::call_once(watching, watch_fatal_signals);

  const auto* copy = new std::string(path);
  for (NameSlot* slot = first_slot; slot != nullptr; slot = slot->next) {
    const std::string* vacant = nullptr;
    if (slot->path.compare_exchange_strong(vacant, copy)) return slot;
  }
  auto* slot = new NameSlot{.path = copy, .next = first_slot};
  while (!first_slot.compare_exchange_weak(slot->next, slot)) {
  }
  return slot;
}

std::string random_name() {
  std::random_device entropy;
  return fmt::format(".slpack-{:08x}{:08x}", entropy(), entropy());
}

}  // namespace

TemporaryName::TemporaryName(const std::string& folder)
    : path_(folder + "/" + random_name()), slot_(enlist(path_)) {}

TemporaryName::~TemporaryName() {
  unlink(path_.c_str());
  delete slot_->path.exchange(nullptr);
}

}  // namespace slpack::storage
