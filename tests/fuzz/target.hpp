#pragma once

// Each target is one file that defines `fuzz`. scripts/fuzz.sh runs it under libFuzzer, and the tests replay
// its seeds and its past findings.

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace slpack::test {

/// Crashes, or lets an exception out, if the input shows a fault.
void fuzz(std::string_view input);

inline void check(bool holds, const char* otherwise) {
  if (holds) return;
  std::fprintf(stderr, "%s\n", otherwise);
  std::abort();
}

}  // namespace slpack::test
