#include "api/write_archive.hpp"

#include "api/compressor.hpp"
#include "api/file_source.hpp"
#include "archive/rule_pages.hpp"
#include "methods/method.hpp"
#include "slpack/config.hpp"
#include "symbols/letters.hpp"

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
    for (const Alphabet alphabet : {Alphabet::kBases, Alphabet::kBytes}) {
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

  std::optional<Text>& text_of(Alphabet alphabet) { return texts_[alphabet == Alphabet::kBases ? 0 : 1]; }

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

PageWriter::PageWriter(Context& context, storage::File& file, const std::string& method)
    : context_(context),
      memory_(context.budget(), archive::ContainerWriter::kMemory + archive::ColumnPacker::kMemory,
              "writing the archive"),
      container_(file) {
  trailer().method = method;
}

void PageWriter::write(archive::Draft draft) {
  packer_.pack(draft);
  container_.add(draft);
}

void PageWriter::write(archive::Outbox& pages) {
  for (archive::Draft& draft : pages.drafts()) write(std::move(draft));
  pages = {};
}

void PageWriter::write_rules(slp::Slp& slp, slp::Symbol root, Alphabet alphabet, Stats& stats) {
  archive::write_rules(slp, root, alphabet, [this](archive::Draft draft) { write(std::move(draft)); });
  stats.rules += trailer()[archive::tables_of(alphabet).rules].totals()[archive::key::kRules];
  stats.height = std::max(stats.height, slp.height(root));
}

Stats PageWriter::write_sample_of_rules(const std::string& name, slp::Slp& slp, slp::Symbol root) {
  constexpr std::uint64_t kLongestSummed = 256 * kMiB;
  Sample sample{.name = name.empty() ? "text" : name, .bytes = slp.length(root)};
  sample.file_name = sample.name;
  if (sample.bytes <= kLongestSummed) {
    RunningChecksum checksum;
    slp::Expander expander(slp);
    ByteVector letters;
    for (std::uint64_t done = 0; done < sample.bytes; done += letters.size()) {
      letters.resize(std::min(sample.bytes - done, kMiB));
      context_.report({done, sample.bytes});
      expander.read(root, done, letters);
      checksum.add(letters);
    }
    sample.checksum = checksum.finish();
  }
  archive::CatalogueWriter catalogue(trailer());
  catalogue.add_plain(sample.bytes);
  catalogue.add_sample(sample);
  catalogue.finish();
  write(catalogue.outbox());
  Stats stats{.samples = 1, .input_bytes = sample.bytes};
  write_rules(slp, root, Alphabet::kBytes, stats);
  stats.output_bytes = finish();
  return stats;
}

}  // namespace slpack::api
