#include "slpack/compress.hpp"

#include "api/compressor.hpp"
#include "api/file_source.hpp"
#include "slpack/error.hpp"

namespace slpack {

Stats compress(const Inputs& inputs, const std::string& archive, const CompressOptions& options) {
  const api::Stopwatch stopwatch;
  if (options.method != "sampled") throw Error("unknown method '" + options.method + "'; use sampled");
  api::Context context(options);
  context.check_scratch();
  api::InputList list(context, inputs, archive);
  {
    api::NameRegistry names(context.workspace(), list.size());
    list.register_names(names);
  }

  const auto file = context.files().create(archive, options.overwrite);
  archive::ContainerWriter container(*file);
  api::FileSource source(context, list, container.trailer());
  api::Compressor compressor(context, options.best, container, 0);
  compressor.run(source);
  Stats stats{
      .samples = list.size(), .input_bytes = source.input_bytes(), .output_bytes = container.finish()};
  compressor.count(stats);
  file->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
