#include "grammar/methods/in_memory.hpp"

#include <fmt/format.h>

#include "slpack/error.hpp"
#include "storage/lazy_array.hpp"

namespace slpack::methods {
namespace {

/// Positions and symbols are 32 bits, with room for marks.
constexpr std::uint64_t kMostLetters = std::uint64_t{1} << 30;
/// For the program, the archive's writer, and a start for the caches.
constexpr std::uint64_t kOtherMemory = 28 * kMiB;

[[noreturn]] void refuse(const Job& job, std::string_view name, std::uint64_t letters,
                         std::uint64_t bytes_per_letter) {
  const std::string cause = letters > kMostLetters
                                ? fmt::format("takes at most {} letters", kMostLetters)
                                : fmt::format("needs --memory {}M, and has {}M",
                                              divide_up(letters * bytes_per_letter + kOtherMemory, kMiB),
                                              job.workspace.budget.total() / kMiB);
  throw BudgetTooSmall(
      job.input, fmt::format("for {} letters, {} {}; sampled, lca, rytter, rytter-dp, rytter-grouped, treap "
                             "and parallel work in any budget",
                             letters, name, cause));
}

}  // namespace

std::unique_ptr<Builder> in_memory(
    const Job& job, std::string_view name, std::uint64_t bytes_per_letter,
    const std::function<slp::Symbol(const Job&, std::span<std::uint32_t>)>& construct) {
  const std::uint64_t total = job.workspace.budget.total();
  const std::uint64_t most =
      std::min(kMostLetters, (total - std::min(total, kOtherMemory)) / bytes_per_letter);
  return from_whole_text(job, most, [=](const Job& own, lz77::TextFile text) {
    if (text.size > most) refuse(own, name, text.size, bytes_per_letter);
    const storage::Reservation memory(own.workspace.budget, text.size * bytes_per_letter, name);
    const storage::LazyArray<std::uint32_t> symbols(text.size);
    lz77::TextWindow letters(text);
    for (std::uint64_t at = 0; at < text.size; ++at) symbols[at] = letters[at];
    return construct(own, symbols);
  });
}

}  // namespace slpack::methods
