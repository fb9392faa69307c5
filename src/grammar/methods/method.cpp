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

}  // namespace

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
