#include "slpack/generate.hpp"

#include "archive/write/page_writer.hpp"
#include "grammar/methods/lca.hpp"
#include "grammar/methods/test_texts.hpp"
#include "grammar/tools/load_grammar.hpp"

namespace slpack {

void generate(const GenerateRequest& request, const std::function<void(std::string_view)>& write) {
  methods::write_test_text(request, write);
}

Stats generate_archive(const GenerateRequest& request, const std::string& archive, const Options& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  const auto file = context.files().create(archive, options.overwrite);
  api::PageWriter pages(context, *file, "generated");
  slp::Slp rules = api::new_slp(context);
  slp::Symbol root = slp::kEmpty;
  if (request.kind == "fibonacci") {
    root = methods::fibonacci_rules(rules, request.n);
  } else {
    methods::LcaBuilder builder(rules);
    generate(request, [&](std::string_view text) { builder.add(bytes_of(text)); });
    root = builder.finish();
  }
  Stats stats = pages.write_sample_of_rules(request.kind + std::to_string(request.n), rules, root);
  file->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
