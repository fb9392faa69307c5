#include "archive/write/archive_source.hpp"

#include "archive/write/memory_plan.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

/// Where copies are denser than one in this many symbols, an earlier archive is likely to have a better
/// source for them, so the text is parsed again. The cost stays a constant for each factor. The same goes for
/// copies among literals, which would only cut up the longer matches to come.
Outliner::Criteria shifted_copies(Operation& operation) {
  return {.shortest = 1,
          .sparse = 4096,
          .margin = 32,
          .needs_few_literals = true,
          .symbols = batch_symbols(operation.budget().total())};
}

}  // namespace

ArchiveSource::Open::Open(Operation& operation, const std::string& path)
    : file(operation, path), text(operation, file.archive().container(), 1) {
  outliner.emplace(text.readers(), alphabet, shifted_copies(operation));
}

ArchiveSource::ArchiveSource(Operation& operation, std::span<const std::string> paths, const Trailer& trailer,
                             bool best, storage::StringMap& renamed)
    : operation_(operation),
      paths_(paths),
      renamed_(renamed),
      shifts_{text_size(trailer, Alphabet::kBases), text_size(trailer, Alphabet::kBytes)},
      residues_(trailer.total(table::kLayout, LayoutExtent::kResidues)),
      runs_(make_run_writers(operation.workspace(), trailer,
                             best && affords_best_catalogue(operation.budget().total()))) {
  open_next();
}

void ArchiveSource::take_up(PageReader& pages) {
  for (RunWriter& runs : runs_) runs.take_up(pages);
}

void ArchiveSource::open_next() {
  open_.reset();
  if (opened_ < paths_.size()) open_.emplace(operation_, paths_[opened_++]);
}

bool ArchiveSource::fill(Batch& batch) {
  batch.text.passages.clear();
  batch.text.long_copies.clear();
  while (open_) {
    if (open_->file.guard([&] { return fill_text(batch) || fill_catalogue(batch.pages); })) return true;
    residues_ += open_->text.container().total(table::kLayout, LayoutExtent::kResidues);
    open_next();
  }
  for (RunWriter& runs : runs_) runs.finish(batch.pages);
  return !std::exchange(finished_, true);
}

bool ArchiveSource::fill_text(Batch& batch) {
  Open& open = *open_;
  while (open.outliner && !open.outliner->next(0, batch.text)) {
    shift_of(open.alphabet) += open.outliner->progress().total;
    open.outliner.reset();
    if (open.alphabet == Alphabet::kBytes) break;
    open.alphabet = Alphabet::kBytes;
    open.outliner.emplace(open.text.readers(), open.alphabet, shifted_copies(operation_));
  }
  if (!open.outliner) return false;

  open.outliner->fill(0, batch.text);
  open.outliner->keep(batch.text);
  batch.alphabet = open.alphabet;
  const std::uint64_t shift = shift_of(open.alphabet);
  for (Passage& passage : batch.text.passages) {
    for (TextPosition* position : {&passage.begin, &passage.end, &passage.around.start}) *position += shift;
  }
  for (Copy& copy : batch.text.long_copies) {
    copy = Copy::from(copy.source() + shift, copy.reversed(), copy.target + shift, copy.length);
  }
  const Progress within = open.outliner->progress();
  operation_.report({(opened_ - 1) * within.total + within.done, paths_.size() * within.total});
  return true;
}

bool ArchiveSource::fill_catalogue(Outbox& out) {
  Open& open = *open_;
  PageReader& pages = open.text.readers()[0].pages;
  std::size_t step = 0;
  // Goes on through one table, along an extent that each of its pages advances.
  const auto pass = [&](auto table, auto along, const auto& pass_page) {
    std::uint64_t& done = open.passed.at(step++);
    while (done != pages.container().total(table, along) && out.bytes() < Batch::kPageBytes) {
      const auto page = pages.find(table, along, done);
      done = page.end(along);
      pass_page(table, page);
    }
  };
  const auto unopened = [&](Table table, const PageRef& page) { out.add(pages.as_pending(table, page)); };
  pass(table::kSamples, SampleExtent::kSamples,
       [&](Table /*table*/, const PageOf<SampleExtent>& page) { pass_samples(page, out); });
  pass(table::kLayout, LayoutExtent::kBytes, unopened);
  pass(table::kNames, NameExtent::kRecords, unopened);
  for (std::size_t i = 0; i < kRunTables.size(); ++i) {
    pass(kRunTables.at(i), RunExtent::kResidues,
         [&](Table /*table*/, const PageOf<RunExtent>& page) { pass_runs(i, page, out); });
  }
  return !out.pages().empty();
}

void ArchiveSource::pass_samples(const PageOf<SampleExtent>& page, Outbox& out) {
  PageReader& pages = open_->text.readers()[0].pages;
  const auto stored = pages.get<SamplePage>(page);
  const auto is_renamed = [&](const Sample& sample) { return renamed_.find(sample.file_name).has_value(); };
  if (std::ranges::none_of(stored->samples, is_renamed))
    return out.add(pages.as_pending(table::kSamples, page));
  SampleWriter writer;
  for (PlacedSample sample : stored->samples) {
    sample.name = renamed_.find(sample.file_name).value_or(sample.name);
    writer.add(sample, out);
  }
  writer.finish(out);
}

void ArchiveSource::pass_runs(std::size_t table, const PageOf<RunExtent>& page, Outbox& out) {
  Cursor& cursor = open_->text.readers()[0];
  RunWriter& writer = runs_.at(table);
  std::uint64_t& told = open_->told.at(table);
  const auto runs = cursor.pages.get<RunPage>(page, cursor.pages, kRunTables.at(table));
  require(page.end(RunExtent::kResidues) <= cursor.layout.total(LayoutExtent::kResidues),
          "a run lies past the last residue");
  // Records after the last archive's last run were not told of.
  if (page.begin(RunExtent::kResidues) == 0) writer.pass_over_records();
  for (const ResidueRun& run : runs->runs(cursor.pages)) {
    const std::uint64_t records = records_through(cursor.layout, run.end - 1);
    if (records - told > RunWriter::kMostRecords) {
      writer.pass_over_records();
      told = records - 1;
    }
    for (; told < records; ++told) writer.start_record(residues_ + first_residue_of(cursor.layout, told));
    writer.add({residues_ + run.begin, residues_ + run.end, run.mark}, out);
  }
}

}  // namespace slpack::archive
