#include "slpack/compress.hpp"

#include "archive/inputs/verify_against.hpp"
#include "archive/write/append.hpp"
#include "archive/write/compress.hpp"
#include "archive/write/merge.hpp"
#include "grammar/methods/method.hpp"

namespace slpack {

std::vector<std::string> method_names() {
  std::vector<std::string> names = {"sampled"};
  for (const methods::Method& method : methods::all_methods()) names.emplace_back(method.name);
  return names;
}

Stats compress(const Inputs& inputs, const std::string& archive, const CompressOptions& options) {
  return run_timed(options, [&](Operation& operation) {
    return archive::compress(operation, inputs, archive, options.method, options.best);
  });
}

Stats append(const std::string& archive, const Inputs& inputs, const CompressOptions& options) {
  return run_timed(options, [&](Operation& operation) {
    return archive::append(operation, archive, inputs, options.best);
  });
}

Stats merge(const std::vector<std::string>& archives, const std::string& output,
            const CompressOptions& options) {
  return run_timed(options, [&](Operation& operation) {
    return archive::merge(operation, archives, output, options.best);
  });
}

Stats verify_against(const std::string& archive, const Inputs& inputs, const Options& options) {
  return run_timed(options,
                   [&](Operation& operation) { return archive::verify_against(operation, archive, inputs); });
}

}  // namespace slpack
