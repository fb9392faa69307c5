#include "tools/rule_archives.hpp"

#include "archive/lookup/archive_file.hpp"
#include "archive/write/page_writer.hpp"
#include "grammar/methods/lca.hpp"
#include "grammar/methods/test_texts.hpp"
#include "grammar/slp/balance.hpp"
#include "grammar/slp/notation.hpp"
#include "grammar/slp/walk.hpp"
#include "io/line_reader.hpp"
#include "io/output_format.hpp"
#include "io/sample_names.hpp"
#include "tools/load_grammar.hpp"

namespace slpack::tools {

Stats generate_archive(Operation& operation, const GenerateRequest& request, const std::string& archive) {
  io::check_archive_name(archive);
  const auto file = operation.files().create(archive, operation.options().overwrite);
  archive::PageWriter pages(operation, *file, "generated");
  slp::Slp rules(operation.workspace());
  slp::Symbol root = slp::kEmpty;
  if (request.kind == "fibonacci") {
    root = methods::fibonacci_rules(rules, request.n);
  } else {
    methods::LcaBuilder builder(rules);
    methods::write_test_text(request, [&](std::string_view text) { builder.add(bytes_of(text)); });
    root = builder.finish();
  }
  Stats stats = pages.write_sample_of_rules(request.kind + std::to_string(request.n), rules, root);
  file->commit(true);
  return stats;
}

Stats import_grammar(Operation& operation, const std::string& file, const std::string& archive) {
  refuse_to_replace(operation.files(), file, archive);
  io::check_archive_name(archive);
  const auto output = operation.files().create(archive, operation.options().overwrite);
  archive::PageWriter pages(operation, *output, "imported");
  slp::Slp rules(operation.workspace());
  slp::Symbol root = slp::kEmpty;
  {
    storage::Reservation decoder_memory(operation.budget());
    io::LineReader lines(operation.files().open(file), decoder_memory);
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
  return stats;
}

Stats balance_grammar(Operation& operation, const std::string& archive, const std::string& output,
                      Paths paths) {
  refuse_to_replace(operation.files(), archive, output);
  io::check_archive_name(output);
  archive::ArchiveFile input(operation, archive);
  const archive::Container& container = input.archive().container();
  const auto file = operation.files().create(output, operation.options().overwrite);
  archive::PageWriter pages(operation, *file, "balanced");
  input.guard([&] {
    archive::PageReader reader(container, operation.workspace());
    for (const archive::Table table : archive::kCatalogueTables) {
      reader.for_each(table,
                      [&](const archive::PageRef& page) { pages.write(reader.as_pending(table, page)); });
    }
  });
  Stats stats{.samples = container.total(archive::table::kSamples, archive::SampleExtent::kSamples),
              .input_bytes = container.end().value};
  for (const auto alphabet : symbols::kAlphabets) {
    slp::Slp rules(operation.workspace());
    slp::Slp balanced(operation.workspace());
    const slp::Symbol root =
        slp::balance(rules, load_grammar(operation, container, alphabet, rules), paths, balanced);
    pages.write_rules(balanced, root, alphabet, stats);
  }
  stats.output_bytes = pages.finish();
  file->commit(true);
  return stats;
}

}  // namespace slpack::tools
