#include "archive/write/write_archive.hpp"

#include "archive/write/compressor.hpp"
#include "archive/write/file_source.hpp"
#include "archive/write/page_writer.hpp"
#include "grammar/methods/method.hpp"
#include "slpack/config.hpp"
#include "text/symbols/letters.hpp"

namespace slpack::api {
namespace {

using symbols::Alphabet;

Stats write_copies(Context& context, InputList& inputs, bool best, storage::File& file) {
  archive::ContainerWriter container(file);
  FileSource source(context, inputs, container.trailer());
  Compressor compressor(context, best, container, 0);
  compressor.run(source);
  Stats stats{.input_bytes = source.input_bytes(), .output_bytes = container.finish()};
  compressor.count(stats);
  return stats;
}

/// Gives each of the two texts to a builder of its own, made when the text turns up.
class RuleCompressor {
 public:
  RuleCompressor(Context& context, const methods::Method& method, storage::File& file)
      : context_(context), method_(method), pages_(context, file, std::string(method.name)) {
    const auto defaults = list_settings({});
    for (const auto& setting : list_settings(context.settings())) {
      if (setting.first.starts_with("grammar.") && std::ranges::count(defaults, setting) == 0)
        pages_.trailer().settings.push_back(setting);
    }
  }

  Stats run(InputList& inputs) {
    input_ = inputs.name();
    stats_.input_bytes = read_letters(
        context_, inputs, pages_.trailer(), [this](archive::Outbox& pages) { pages_.write(pages); },
        [this](Alphabet alphabet, Bytes letters) {
          std::optional<Text>& text = text_of(alphabet);
          if (!text) text.emplace(*this, context_);
          text->builder->add(letters);
        });
    for (const Alphabet alphabet : symbols::kAlphabets) {
      std::optional<Text>& text = text_of(alphabet);
      if (!text) continue;
      const slp::Symbol root = text->builder->finish();
      text->builder.reset();
      pages_.write_rules(text->slp, root, alphabet, stats_);
      text.reset();
    }
    stats_.output_bytes = pages_.finish();
    return stats_;
  }

 private:
  struct Text {
    Text(RuleCompressor& owner, Context& context)
        : slp(context.workspace(), storage::share_of(context.workspace(), 3)),
          builder(owner.method_.make({context.workspace(), context.settings(), context.threads(),
                                      owner.input_, slp, owner.stats_,
                                      [&context](const Progress& progress) { context.report(progress); }})) {}

    slp::Slp slp;
    std::unique_ptr<methods::Builder> builder;
  };

  std::optional<Text>& text_of(Alphabet alphabet) { return texts_[symbols::index_of(alphabet)]; }

  Context& context_;
  const methods::Method& method_;
  PageWriter pages_;
  std::string input_;
  Stats stats_;
  std::array<std::optional<Text>, 2> texts_;
};

}  // namespace

Stats write_archive(Context& context, InputList& inputs, const std::string& method, bool best,
                    storage::File& file) {
  Stats stats = method == "sampled" ? write_copies(context, inputs, best, file)
                                    : RuleCompressor(context, methods::find_method(method), file).run(inputs);
  stats.samples = inputs.size();
  return stats;
}

std::uint64_t read_letters(Context& context, InputList& inputs, const archive::Trailer& trailer,
                           const std::function<void(archive::Outbox&)>& on_pages,
                           const std::function<void(Alphabet, Bytes)>& on_letters) {
  const storage::Reservation buffers(context.budget(), 4 * kMiB, "reading the inputs");
  FileSource source(context, inputs, trailer);
  ByteVector letters;
  for (Batch batch; source.fill(batch);) {
    on_pages(batch.pages);
    const symbols::Block block = batch.text.passages.front().around;
    letters.resize(batch.alphabet == Alphabet::kBases ? block.size : 0);
    symbols::unpack_letters(block.packed, 0, letters);
    if (block.size != 0)
      on_letters(batch.alphabet, letters.empty() ? Bytes(block.packed, block.size) : letters);
  }
  return source.input_bytes();
}

}  // namespace slpack::api
