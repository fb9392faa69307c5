#include "slpack/compress.hpp"

#include "archive/write/write_archive.hpp"
#include "grammar/methods/method.hpp"

namespace slpack {

std::vector<std::string> method_names() {
  std::vector<std::string> names = {"sampled"};
  for (const methods::Method& method : methods::all_methods()) names.emplace_back(method.name);
  return names;
}

Stats compress(const Inputs& inputs, const std::string& archive, const CompressOptions& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  api::InputList list(context, inputs, archive);
  {
    api::NameRegistry names(context.workspace());
    list.register_names(names);
  }
  const auto file = context.files().create(archive, options.overwrite);
  Stats stats = api::write_archive(context, list, options.method, options.best, *file);
  file->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
