#pragma once

#include <fmt/format.h>

#include <cmath>

#include "queries/operand.hpp"
#include "tools/load_grammar.hpp"

namespace slpack::queries {

/// What a query on one operand runs in.
struct OneText {
  OneText(const Operand& operand, const QueryOptions& options)
      : operation(options),
        buffers(operation.budget(), 3 * kMiB, "a query's buffers"),
        work(options),
        rules(operation.workspace()),
        a(operation, operand) {
    operation.workspace().check_scratch();
  }

  Operation operation;
  storage::Reservation buffers;
  Work work;
  slp::Slp rules;
  OpenOperand a;
};

struct TwoTexts : OneText {
  TwoTexts(const Operand& first, const Operand& second, const QueryOptions& options)
      : OneText(first, options), b(operation, second) {
    a.fold(b.folding());
    b.fold(a.folding());
  }

  [[nodiscard]] bool are_quick_to_scan() const { return a.is_quick_to_scan() && b.is_quick_to_scan(); }
  void expect_table() { work.expect(a.rules() * b.rules() * std::log2(static_cast<double>(b.length()) + 2)); }
  void expect_scan() {
    work.expect((static_cast<double>(a.length()) + static_cast<double>(b.length())) / kLettersInStep);
  }

  OpenOperand b;
};

/// For the query called `name`, which has just those two engines.
inline Engine scan_or_fingerprints(const char* name, Engine asked, bool is_scan_quicker) {
  if (asked == Engine::kAuto) return is_scan_quicker ? Engine::kScan : Engine::kFingerprints;
  if (asked != Engine::kScan && asked != Engine::kFingerprints)
    throw Error(fmt::format("{} works by fingerprints or by a scan", name));
  return asked;
}

}  // namespace slpack::queries
