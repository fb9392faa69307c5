#include "measure/measure.hpp"

#include <malloc.h>

#include <fstream>

#include "archive/write/compress.hpp"
#include "archive/write/file_source.hpp"
#include "grammar/lz77/baselines.hpp"
#include "grammar/slp/balance.hpp"
#include "grammar/slp/walk.hpp"
#include "slpack/error.hpp"
#include "tools/load_grammar.hpp"

namespace slpack::measuring {
namespace {

/// Makes the system count the peak from what is resident now.
bool reset_peak_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  std::ofstream control("/proc/self/clear_refs");
  return static_cast<bool>(control << "5" << std::flush);
}

std::uint64_t peak_memory() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) break;
  }
  return kibibytes * kKiB;
}

void refuse_pipes(const archive::InputList& list) {
  if (list.has_pipe()) throw Error("a measurement reads its inputs many times, so they must be files");
}

}  // namespace

Measurement measure_method(const Inputs& inputs, const CompressOptions& options, bool as_grammar,
                           std::uint64_t most_bytes) {
  const bool knows_memory = reset_peak_memory();
  const Stopwatch stopwatch;
  Operation operation(options);
  operation.workspace().check_scratch();
  const auto file = operation.workspace().create_scratch();
  Measurement result;
  {
    archive::InputList list(operation, inputs, "-");
    refuse_pipes(list);
    if (most_bytes != 0) list.byte_limit = most_bytes;
    result.stats = archive::write_archive(operation, list, options.method, options.best, *file);
  }
  operation.count_scratch(result.stats);
  result.stats.seconds = stopwatch.seconds();
  result.peak_memory = knows_memory ? peak_memory() : 0;
  if (!as_grammar) return result;

  slp::Slp rules(operation.workspace());
  const slp::Symbol root = tools::load_grammar(operation, archive::Container(*file, file->name()), rules);
  result.stats.rules = slp::Reach(rules, root).rules;
  result.stats.height = rules.height(root);
  slp::Slp balanced(operation.workspace());
  result.balanced_height = balanced.height(slp::balance(rules, root, Paths::kHeavy, balanced));
  return result;
}

FactorCounts count_baselines(const Inputs& inputs, const Options& options) {
  Operation operation(options);
  operation.workspace().check_scratch();
  std::array<std::unique_ptr<storage::File>, 2> texts;
  for (auto& text : texts) text = operation.workspace().create_scratch();
  {
    archive::InputList list(operation, inputs, "-");
    refuse_pipes(list);
    archive::read_letters(
        operation, list, {}, [](archive::Outbox& /*pages*/) {},
        [&](symbols::Alphabet alphabet, Bytes letters) {
          texts[symbols::index_of(alphabet)]->write(letters);
        });
  }
  FactorCounts counts;
  for (const auto& file : texts) {
    const lz77::TextFile text{*file, file->size().value_or(0)};
    lz77::factorize(
        text, operation.workspace(), operation.budget().available(),
        [&](const lz77::Factor& /*factor*/) { ++counts.lz77; },
        [&](std::uint64_t done) {
          operation.report({done, text.size});
        });
    counts.lz77_32k += lz77::count_windowed_lz77(text, 32 * kKiB);
    counts.lzw += lz77::count_lzw(text, operation.workspace());
  }
  return counts;
}

}  // namespace slpack::measuring
