#include "slpack/grammar.hpp"

#include "grammar/slp/drawing.hpp"
#include "grammar/slp/notation.hpp"
#include "grammar/slp/walk.hpp"
#include "tools/load_grammar.hpp"
#include "tools/rule_archives.hpp"

namespace slpack {

GrammarStats grammar_stats(const std::string& archive, const Options& options) {
  tools::LoadedGrammar loaded(archive, options);
  const slp::Reach reach(loaded.rules, loaded.root);
  return {loaded.rules.length(loaded.root), reach.rules, loaded.rules.height(loaded.root),
          reach.letters.count()};
}

void export_grammar(const std::string& archive, const std::function<void(std::string_view)>& write,
                    const Options& options) {
  tools::LoadedGrammar loaded(archive, options);
  slp::write_notation(loaded.rules, loaded.root, write);
}

std::string draw_grammar(const std::string& archive, const DrawRequest& request, const Options& options) {
  tools::LoadedGrammar loaded(archive, options);
  const slp::Drawing drawing(loaded.rules, loaded.root, request.paths, request.depth);
  if (!drawing.notice.empty()) loaded.operation.warn(drawing.notice);
  if (request.format == DrawRequest::Format::kTikz) return slp::to_tikz(drawing);
  return request.format == DrawRequest::Format::kDot ? slp::to_dot(drawing) : slp::to_svg(drawing);
}

Stats import_grammar(const std::string& file, const std::string& archive, const Options& options) {
  return run_timed(options,
                   [&](Operation& operation) { return tools::import_grammar(operation, file, archive); });
}

Stats balance_grammar(const std::string& archive, const std::string& output, Paths paths,
                      const Options& options) {
  return run_timed(options, [&](Operation& operation) {
    return tools::balance_grammar(operation, archive, output, paths);
  });
}

}  // namespace slpack
