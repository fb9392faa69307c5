#include "grammar/methods/method.hpp"

#include <array>

#include "slpack/error.hpp"
#include "util/nearest.hpp"

namespace slpack::methods {
namespace {

constexpr auto kMethods = std::to_array<Method>({
    {"rytter", make_rytter},
    {"rytter-dp", make_rytter_dp},
    {"rytter-grouped", make_rytter_grouped},
    {"treap", make_treap},
    {"parallel", make_parallel},
    {"lca", make_lca},
    {"repair", make_repair},
    {"sequitur", make_sequitur},
    {"recompression", make_recompression},
    {"recompression-random", make_random_recompression},
});

class GatheringBuilder final : public Builder {
 public:
  using Construct = std::function<slp::Symbol(const Job&, lz77::TextFile)>;

  GatheringBuilder(Job job, std::uint64_t most_letters, Construct construct)
      : job_(std::move(job)), most_letters_(most_letters), construct_(std::move(construct)) {}

  void add(Bytes letters) override {
    size_ += letters.size();
    if (size_ <= most_letters_) file_->write_at(FileOffset{size_ - letters.size()}, letters);
  }
  slp::Symbol finish() override { return construct_(job_, {*file_, size_}); }

 private:
  const Job job_;
  const std::uint64_t most_letters_;
  const Construct construct_;
  const std::unique_ptr<storage::File> file_ = job_.workspace.create_scratch();
  std::uint64_t size_ = 0;
};

}  // namespace

std::unique_ptr<Builder> from_whole_text(const Job& job, std::uint64_t most_letters,
                                         GatheringBuilder::Construct construct) {
  return std::make_unique<GatheringBuilder>(job, most_letters, std::move(construct));
}

std::span<const Method> all_methods() { return kMethods; }

const Method& find_method(std::string_view name) {
  Nearest nearest(name, 3);
  nearest.offer("sampled");
  std::string names = "sampled";
  for (const Method& method : kMethods) {
    if (method.name == name) return method;
    nearest.offer(method.name);
    names.append(", ").append(method.name);
  }
  throw Error("unknown method '" + std::string(name) + "'" +
              (nearest.best() ? nearest.hint() : "; use one of " + names));
}

storage::PageOptions node_cache(const Job& job) {
  const Settings::Cache& cache = job.settings.cache;
  const std::uint64_t memory = job.workspace.budget.total();
  if (cache.size > memory / 4 * 3)
    throw Error("cache.size is too large for the memory budget; it may be three quarters");
  return {.fixed_bytes = cache.size, .page_size = cache.page_size, .moves_batches = false};
}

}  // namespace slpack::methods
