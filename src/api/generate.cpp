#include "slpack/generate.hpp"

#include "grammar/methods/test_texts.hpp"
#include "tools/rule_archives.hpp"

namespace slpack {

void generate(const GenerateRequest& request, const std::function<void(std::string_view)>& write) {
  methods::write_test_text(request, write);
}

Stats generate_archive(const GenerateRequest& request, const std::string& archive, const Options& options) {
  return run_timed(
      options, [&](Operation& operation) { return tools::generate_archive(operation, request, archive); });
}

}  // namespace slpack
