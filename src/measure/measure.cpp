#include "slpack/measure.hpp"

#include <malloc.h>

#include <fstream>

#include "archive/write/file_source.hpp"
#include "archive/write/write_archive.hpp"
#include "grammar/lz77/baselines.hpp"
#include "grammar/slp/balance.hpp"
#include "grammar/slp/walk.hpp"
#include "grammar/tools/load_grammar.hpp"
#include "slpack/error.hpp"

namespace slpack {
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

void refuse_pipes(const api::InputList& list) {
  if (list.has_pipe()) throw Error("a measurement reads its inputs many times, so they must be files");
}

}  // namespace

Measurement measure(const Inputs& inputs, const CompressOptions& options, bool as_grammar,
                    std::uint64_t most_bytes) {
  const bool knows_memory = reset_peak_memory();
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  const auto file = context.files().create_scratch(context.workspace().scratch_folder, false);
  Measurement result;
  {
    api::InputList list(context, inputs, "-");
    refuse_pipes(list);
    if (most_bytes != 0) list.byte_limit = most_bytes;
    result.stats = api::write_archive(context, list, options.method, options.best, *file);
  }
  result.stats.seconds = stopwatch.seconds();
  result.peak_memory = knows_memory ? peak_memory() : 0;
  if (!as_grammar) return result;

  slp::Slp rules = api::new_slp(context);
  const slp::Symbol root = api::load_grammar(context, archive::Container(*file, file->name()), rules);
  result.stats.rules = slp::Reach(rules, root).rules;
  result.stats.height = rules.height(root);
  slp::Slp balanced = api::new_slp(context);
  result.balanced_height = balanced.height(slp::balance(rules, root, slp::Paths::Kind::kHeavy, balanced));
  return result;
}

FactorCounts count_factors(const Inputs& inputs, const Options& options) {
  api::Context context(options);
  context.check_scratch();
  std::array<std::unique_ptr<storage::File>, 2> texts;
  for (auto& text : texts) text = context.files().create_scratch(context.workspace().scratch_folder, false);
  {
    api::InputList list(context, inputs, "-");
    refuse_pipes(list);
    api::read_letters(
        context, list, {}, [](archive::Outbox& /*pages*/) {},
        [&](symbols::Alphabet alphabet, Bytes letters) {
          texts[symbols::index_of(alphabet)]->write(letters);
        });
  }
  FactorCounts counts;
  for (const auto& file : texts) {
    const parse::TextFile text{*file, file->size().value_or(0)};
    parse::factorize(
        text, context.workspace(), context.budget().available() / 16 * 15,
        [&](const parse::Factor& /*factor*/) { ++counts.lz77; },
        [&](std::uint64_t done) {
          context.report({done, text.size});
        });
    counts.lz77_32k += parse::count_windowed_lz77(text, 32 * kKiB);
    counts.lzw += parse::count_lzw(text, context.workspace());
  }
  return counts;
}

}  // namespace slpack
