#include "slpack/grammar.hpp"

#include "archive/read/archive_file.hpp"
#include "archive/write/page_writer.hpp"
#include "grammar/slp/drawing.hpp"
#include "grammar/slp/notation.hpp"
#include "grammar/slp/walk.hpp"
#include "grammar/tools/load_grammar.hpp"
#include "io/line_reader.hpp"
#include "io/sample_names.hpp"

namespace slpack {
namespace {

slp::Paths::Kind kind_of(Paths paths) {
  return paths == Paths::kHeavy ? slp::Paths::Kind::kHeavy : slp::Paths::Kind::kLongest;
}

/// An archive's whole text, as rules.
struct LoadedGrammar {
  LoadedGrammar(const std::string& archive, const Options& options)
      : context(options), rules(api::new_slp(context)) {
    context.check_scratch();
    root = api::load_grammar(context, api::ArchiveFile(context, archive).archive().container(), rules);
  }

  api::Context context;
  slp::Slp rules;
  slp::Symbol root;
};

}  // namespace

GrammarStats grammar_stats(const std::string& archive, const Options& options) {
  LoadedGrammar loaded(archive, options);
  const slp::Reach reach(loaded.rules, loaded.root);
  return {loaded.rules.length(loaded.root), reach.rules, loaded.rules.height(loaded.root),
          reach.letters.count()};
}

void export_grammar(const std::string& archive, const std::function<void(std::string_view)>& write,
                    const Options& options) {
  LoadedGrammar loaded(archive, options);
  slp::write_notation(loaded.rules, loaded.root, write);
}

std::string draw_grammar(const std::string& archive, const DrawRequest& request, const Options& options) {
  LoadedGrammar loaded(archive, options);
  const slp::Drawing drawing(loaded.rules, loaded.root, kind_of(request.paths), request.depth);
  if (!drawing.notice.empty()) loaded.context.warn(drawing.notice);
  if (request.format == DrawRequest::Format::kTikz) return slp::to_tikz(drawing);
  return request.format == DrawRequest::Format::kDot ? slp::to_dot(drawing) : slp::to_svg(drawing);
}

Stats import_grammar(const std::string& file, const std::string& archive, const Options& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  api::refuse_to_replace(context.files(), file, archive);
  const auto output = context.files().create(archive, options.overwrite);
  api::PageWriter pages(context, *output, "imported");
  slp::Slp rules = api::new_slp(context);
  slp::Symbol root = slp::kEmpty;
  {
    storage::Reservation decoder_memory(context.budget());
    io::LineReader lines(context.files().open(file), decoder_memory);
    slp::NotationReader reader(rules);
    for (std::string line; lines.next(line);) {
      try {
        reader.add_line(line, lines.line_number());
      } catch (const Error& error) {
        lines.fail(error.what());
      }
    }
    try {
      root = reader.finish();
    } catch (const Error& error) {
      throw Error(lines.name(), error.what());
    }
  }
  // Without its suffix, so that the text is not restored over the file of rules.
  const std::string name = io::sample_names(file, true).name;
  Stats stats = pages.write_sample_of_rules(name.substr(0, name.rfind('.')), rules, root);
  output->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

Stats balance_grammar(const std::string& archive, const std::string& output, Paths paths,
                      const Options& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  api::refuse_to_replace(context.files(), archive, output);
  api::ArchiveFile input(context, archive);
  const archive::Container& container = input.archive().container();
  const auto file = context.files().create(output, options.overwrite);
  api::PageWriter pages(context, *file, "balanced");
  input.guard([&] {
    archive::PageReader reader(container, context.workspace(), 0);
    for (const archive::Table table : archive::kCatalogueTables) {
      reader.for_each(table,
                      [&](const archive::PageRef& page) { pages.write(reader.as_draft(table, page)); });
    }
  });
  Stats stats{.samples = container.total(archive::Table::kSamples, archive::key::kSamples),
              .input_bytes = container.end().value};
  for (const auto alphabet : symbols::kAlphabets) {
    slp::Slp balanced = api::new_slp(context);
    slp::Symbol root = slp::kEmpty;
    {
      slp::Slp rules = api::new_slp(context);
      root = slp::balance(rules, api::load_grammar(context, container, alphabet, rules), kind_of(paths),
                          balanced);
    }
    pages.write_rules(balanced, root, alphabet, stats);
  }
  stats.output_bytes = pages.finish();
  file->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
