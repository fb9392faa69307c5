#include "archive/write/compress.hpp"

#include "archive/write/compressor.hpp"
#include "archive/write/file_source.hpp"
#include "archive/write/page_writer.hpp"
#include "grammar/methods/method.hpp"
#include "io/output_format.hpp"
#include "slpack/config.hpp"
#include "text/symbols/letters.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

Stats write_copies(Operation& operation, InputList& inputs, bool best, storage::File& file) {
  ContainerWriter container(file, operation.budget(), operation.settings().general.parity);
  FileSource source(operation, inputs, container.trailer(), {.best = best, .hides_bases = true});
  Compressor compressor(operation, best, container, 0);
  compressor.run(source);
  Stats stats = source.stats();
  stats.output_bytes = container.finish();
  compressor.finish(stats);
  return stats;
}

/// Gives each of the two texts to a builder of its own, made when the text turns up.
class RuleCompressor {
 public:
  RuleCompressor(Operation& operation, const methods::Method& method, storage::File& file)
      : operation_(operation), method_(method), pages_(operation, file, std::string(method.name)) {
    const auto defaults = list_settings({});
    for (const auto& setting : list_settings(operation.settings())) {
      if (setting.first.starts_with("grammar.") && std::ranges::count(defaults, setting) == 0)
        pages_.trailer().settings.push_back(setting);
    }
  }

  Stats run(InputList& inputs) {
    input_ = inputs.name();
    const Stats read = read_letters(
        operation_, inputs, pages_.trailer(), [this](Outbox& pages) { pages_.write(pages); },
        [this](Alphabet alphabet, Bytes letters) {
          std::optional<TextBuilder>& text = text_of(alphabet);
          if (!text) text.emplace(*this, operation_);
          text->builder->add(letters);
        });
    for (const Alphabet alphabet : symbols::kAlphabets) {
      std::optional<TextBuilder>& text = text_of(alphabet);
      if (!text) continue;
      const slp::Symbol root = text->builder->finish();
      text->builder.reset();
      pages_.write_rules(text->slp, root, alphabet, stats_);
      text.reset();
    }
    stats_.samples = read.samples;
    stats_.input_bytes = read.input_bytes;
    stats_.output_bytes = pages_.finish();
    return stats_;
  }

 private:
  struct TextBuilder {
    TextBuilder(RuleCompressor& owner, Operation& operation)
        : slp(operation.workspace()),
          builder(owner.method_.make(
              {operation.workspace(), operation.settings(), operation.threads(), owner.input_, slp,
               owner.stats_, [&operation](const Progress& progress) { operation.report(progress); }})) {}

    slp::Slp slp;
    std::unique_ptr<methods::Builder> builder;
  };

  std::optional<TextBuilder>& text_of(Alphabet alphabet) { return texts_[symbols::index_of(alphabet)]; }

  Operation& operation_;
  const methods::Method& method_;
  PageWriter pages_;
  std::string input_;
  Stats stats_;
  std::array<std::optional<TextBuilder>, 2> texts_;
};

}  // namespace

Stats compress(Operation& operation, const Inputs& inputs, const std::string& path, const std::string& method,
               bool best) {
  io::check_archive_name(path);
  InputList list(operation, inputs, path);
  list.check_names(nullptr);
  const auto file = operation.files().create(path, operation.options().overwrite);
  const Stats stats = write_archive(operation, list, method, best, *file);
  file->commit(true);
  return stats;
}

Stats write_archive(Operation& operation, InputList& inputs, const std::string& method, bool best,
                    storage::File& file) {
  return method == "sampled" ? write_copies(operation, inputs, best, file)
                             : RuleCompressor(operation, methods::find_method(method), file).run(inputs);
}

Stats read_letters(Operation& operation, InputList& inputs, const Trailer& trailer,
                   const std::function<void(Outbox&)>& on_pages,
                   const std::function<void(Alphabet, Bytes)>& on_letters) {
  const storage::Reservation buffers(operation.budget(), 4 * kMiB, "reading the inputs");
  FileSource source(operation, inputs, trailer, {});
  ByteVector letters;
  for (Batch batch; source.fill(batch);) {
    on_pages(batch.pages);
    const symbols::Block block = batch.text.passages.front().around;
    letters.resize(batch.alphabet == Alphabet::kBases ? block.size : 0);
    symbols::unpack_letters(block.packed, 0, letters);
    if (block.size != 0)
      on_letters(batch.alphabet, letters.empty() ? Bytes(block.packed, block.size) : letters);
  }
  return source.stats();
}

}  // namespace slpack::archive
