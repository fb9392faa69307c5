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

class InMemoryBuilder final : public Builder {
 public:
  using Construct = std::function<slp::Symbol(const Job&, std::span<std::uint32_t>)>;

  InMemoryBuilder(Job job, std::string_view name, std::uint64_t bytes_per_letter, Construct construct)
      : job_(std::move(job)),
        name_(name),
        bytes_per_letter_(bytes_per_letter),
        construct_(std::move(construct)),
        file_(job_.workspace.create_scratch()) {}

  /// Once the text is too long it is only counted, so that the refusal can say what it would take.
  void add(Bytes letters) override {
    size_ += letters.size();
    if (fits()) file_->write_at(FileOffset{size_ - letters.size()}, letters);
  }

  slp::Symbol finish() override {
    if (!fits()) refuse();
    const storage::Reservation memory(job_.workspace.budget, size_ * bytes_per_letter_, name_);
    const storage::LazyArray<std::uint32_t> text(size_);
    std::vector<std::uint8_t> letters;
    for (std::uint64_t done = 0; done < size_; done += letters.size()) {
      letters.resize(std::min(size_ - done, 256 * kKiB));
      file_->read_at(FileOffset{done}, letters);
      std::copy(letters.begin(), letters.end(), text.begin() + static_cast<std::ptrdiff_t>(done));
    }
    return construct_(job_, text);
  }

 private:
  [[nodiscard]] std::uint64_t needed() const { return size_ * bytes_per_letter_ + kOtherMemory; }
  [[nodiscard]] bool fits() const {
    return size_ <= kMostLetters && needed() <= job_.workspace.budget.total();
  }

  [[noreturn]] void refuse() const {
    const std::string cause = size_ > kMostLetters
                                  ? fmt::format("takes at most {} letters", kMostLetters)
                                  : fmt::format("needs --memory {}M, and has {}M", divide_up(needed(), kMiB),
                                                job_.workspace.budget.total() / kMiB);
    throw BudgetTooSmall(
        job_.input,
        fmt::format("for {} letters, {} {}; sampled, lca, rytter, rytter-dp, rytter-grouped, treap "
                    "and parallel work in any budget",
                    size_, name_, cause));
  }

  Job job_;
  std::string_view name_;
  std::uint64_t bytes_per_letter_;
  Construct construct_;
  std::unique_ptr<storage::File> file_;
  std::uint64_t size_ = 0;
};

}  // namespace

std::unique_ptr<Builder> in_memory(
    const Job& job, std::string_view name, std::uint64_t bytes_per_letter,
    std::function<slp::Symbol(const Job&, std::span<std::uint32_t>)> construct) {
  return std::make_unique<InMemoryBuilder>(job, name, bytes_per_letter, std::move(construct));
}

}  // namespace slpack::methods
