#include "util/nesting.hpp"

#include <utility>

namespace slpack {
namespace {

thread_local Nesting* innermost_mark = nullptr;

}  // namespace

Nesting::Nesting(Within kind, const void* owner, Nesting* outer)
    : kind_(kind), owner_(owner), outer_(outer), displaced_(std::exchange(innermost_mark, this)) {}

Nesting::~Nesting() { innermost_mark = displaced_; }

Nesting* Nesting::innermost() { return innermost_mark; }

Nesting* Nesting::find(Within kind, const void* owner) {
  for (Nesting* mark = innermost_mark; mark != nullptr; mark = mark->outer_) {
    if (mark->kind_ == kind && (owner == nullptr || mark->owner_ == owner)) return mark;
  }
  return nullptr;
}

}  // namespace slpack
