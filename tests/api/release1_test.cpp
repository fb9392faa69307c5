// What programs that were written for release 1 rely on. These lists never shrink.

#include <gtest/gtest.h>

#include <concepts>
#include <cstdint>

#include "slpack/archive.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"
#include "slpack/generate.hpp"
#include "slpack/grammar.hpp"
#include "slpack/measure.hpp"
#include "slpack/output_file.hpp"
#include "slpack/query.hpp"
#include "slpack/slpack.h"

namespace slpack::test {
namespace {

/// Whether a list in braces fills these members, in this order, after the bases.
template <typename... Bases, typename Struct, typename... Members>
bool starts_with(Members Struct::*... members) {
  const Struct defaults{};
  const Struct filled{Bases{}..., (defaults.*members)...};
  auto earliest = reinterpret_cast<std::uintptr_t>(&filled);
  std::uintptr_t end = (earliest + ... + sizeof(Bases));
  const auto comes_next = [&]<typename Member>(const Member& member) {
    const auto at = reinterpret_cast<std::uintptr_t>(&member);
    const bool is_next = at >= earliest && at < end + alignof(Member);
    earliest = end = reinterpret_cast<std::uintptr_t>(&member + 1);
    return is_next;
  };
  return (comes_next(filled.*members) && ...);
}

TEST(Release1Test, StructsGrowOnlyAtTheirEnds) {
  EXPECT_FALSE(starts_with(&Stats::input_bytes));
  EXPECT_FALSE(starts_with(&Stats::samples, &Stats::output_bytes));

  EXPECT_TRUE(starts_with(&Sample::name, &Sample::file_name, &Sample::is_fasta, &Sample::bytes,
                          &Sample::records, &Sample::bases, &Sample::checksum));
  EXPECT_TRUE(starts_with(&ArchiveInfo::format_version, &ArchiveInfo::method, &ArchiveInfo::archive_bytes,
                          &ArchiveInfo::input_bytes, &ArchiveInfo::samples, &ArchiveInfo::records,
                          &ArchiveInfo::bases, &ArchiveInfo::copies, &ArchiveInfo::literals,
                          &ArchiveInfo::rules, &ArchiveInfo::depth, &ArchiveInfo::parts,
                          &ArchiveInfo::settings));
  EXPECT_TRUE(
      starts_with(&Destination::kind, &Destination::path, &Destination::packing, &Destination::keep_going));
  EXPECT_TRUE(starts_with(&Inputs::files, &Inputs::list));
  EXPECT_TRUE(starts_with(&Progress::done, &Progress::total, &Progress::unit));
  EXPECT_TRUE(starts_with(&Options::settings, &Options::overwrite, &Options::progress, &Options::warning,
                          &Options::files));
  EXPECT_TRUE(starts_with<Options>(&CompressOptions::method, &CompressOptions::best));
  EXPECT_TRUE(starts_with(
      &Stats::samples, &Stats::input_bytes, &Stats::output_bytes, &Stats::seconds, &Stats::factors,
      &Stats::rules, &Stats::height, &Stats::rotations, &Stats::nodes_created, &Stats::nodes_reclaimed,
      &Stats::page_reads, &Stats::page_writes, &Stats::page_hits, &Stats::literal_page_reads,
      &Stats::literal_page_writes, &Stats::sampling, &Stats::rounds, &Stats::construction_seconds));
  EXPECT_TRUE(starts_with(&Record::sample, &Record::name, &Record::is_fasta, &Record::length,
                          &Record::line_width, &Record::offset));
  EXPECT_TRUE(starts_with(&Region::record, &Region::begin, &Region::end, &Region::clipped));
  EXPECT_TRUE(starts_with(&ExtractRequest::region_file, &ExtractRequest::bed_file, &ExtractRequest::regions,
                          &ExtractRequest::sample, &ExtractRequest::reverse_complement,
                          &ExtractRequest::forward_mark, &ExtractRequest::reverse_mark,
                          &ExtractRequest::line_width, &ExtractRequest::keep_going));
  EXPECT_TRUE(starts_with(&Hit::sample, &Hit::record, &Hit::pattern, &Hit::begin, &Hit::end, &Hit::reverse,
                          &Hit::mismatches));
  EXPECT_TRUE(starts_with(&SearchRequest::patterns, &SearchRequest::pattern_file, &SearchRequest::mismatches,
                          &SearchRequest::forward_only, &SearchRequest::max_hits, &SearchRequest::on_hit,
                          &SearchRequest::on_count));
  EXPECT_TRUE(starts_with(&GenerateRequest::kind, &GenerateRequest::n, &GenerateRequest::seed,
                          &GenerateRequest::length, &GenerateRequest::both_sides, &GenerateRequest::shuffle));
  EXPECT_TRUE(starts_with(&GrammarStats::length, &GrammarStats::rules, &GrammarStats::height,
                          &GrammarStats::letters));
  EXPECT_TRUE(starts_with(&DrawRequest::format, &DrawRequest::paths, &DrawRequest::depth));
  EXPECT_TRUE(starts_with(&Measurement::stats, &Measurement::peak_memory, &Measurement::balanced_height));
  EXPECT_TRUE(starts_with<CompressOptions>(&SweepOptions::drop_cache, &SweepOptions::most_bytes,
                                           &SweepOptions::most_seconds));
  EXPECT_TRUE(starts_with(&Sweep::used_direct_io, &Sweep::cache_size, &Sweep::runs, &Sweep::best));
  EXPECT_TRUE(starts_with(&Sweep::Run::key, &Sweep::Run::value, &Sweep::Run::measurement));
  EXPECT_TRUE(starts_with(&FactorCounts::lz77, &FactorCounts::lz77_32k, &FactorCounts::lzw));
  EXPECT_TRUE(starts_with(&Operand::archive, &Operand::region));
  EXPECT_TRUE(starts_with<Options>(&QueryOptions::engine, &QueryOptions::max_steps));
  EXPECT_TRUE(starts_with(&Answer::engine, &Answer::error_bound));
  EXPECT_TRUE(starts_with(&Progression::first, &Progression::step, &Progression::count));
  EXPECT_TRUE(starts_with<Answer>(&Equality::first_difference));
  EXPECT_TRUE(starts_with<Answer>(&Matches::count, &Matches::first, &Matches::is_at_offset));
  EXPECT_TRUE(starts_with(&Windows::is_subsequence, &Windows::minimal_windows, &Windows::windows,
                          &Windows::bounded_minimal_windows));
  EXPECT_TRUE(starts_with<Answer>(&Embedding::is_subsequence));
  EXPECT_TRUE(starts_with<Answer>(&Distance::distance));
  EXPECT_TRUE(starts_with<Answer>(&SparsePeriods::size, &SparsePeriods::codes, &SparsePeriods::total));
  EXPECT_TRUE(starts_with(&Settings::general, &Settings::budget, &Settings::cache, &Settings::grammar,
                          &Settings::parser));
  EXPECT_TRUE(starts_with(&Settings::General::memory, &Settings::General::threads, &Settings::General::tmp));
  EXPECT_TRUE(starts_with(&Settings::Budget::index, &Settings::Budget::literals, &Settings::Budget::nodes));
  EXPECT_TRUE(starts_with(&Settings::Cache::size, &Settings::Cache::page_size, &Settings::Cache::direct_io));
  EXPECT_TRUE(starts_with(&Settings::Grammar::tree, &Settings::Grammar::schedule,
                          &Settings::Grammar::group_size, &Settings::Grammar::subgroup_size,
                          &Settings::Grammar::min_shared_bytes, &Settings::Grammar::cost,
                          &Settings::Grammar::reuse, &Settings::Grammar::seed));
  EXPECT_TRUE(starts_with(&Settings::Parser::kmer, &Settings::Parser::sampling, &Settings::Parser::candidates,
                          &Settings::Parser::diagonals));
  EXPECT_TRUE(starts_with(&slpack_sample::name, &slpack_sample::bytes, &slpack_sample::records,
                          &slpack_sample::bases));
  EXPECT_TRUE(starts_with(&slpack_record::sample, &slpack_record::name, &slpack_record::length));
  EXPECT_TRUE(starts_with(&slpack_hit::sample, &slpack_hit::record, &slpack_hit::begin, &slpack_hit::end,
                          &slpack_hit::reverse, &slpack_hit::mismatches));
}

// Each call is there with its fewest arguments and with all of them.

static_assert(requires(const Archive archive, std::string text, Options options, Region region,
                       void (*write)(std::string_view), void (*on_sample)(const Sample&),
                       void (*on_record)(const Record&)) {
  Archive(text);
  Archive(text, options);
  archive.info().samples;
  archive.for_each_sample(on_sample);
  archive.for_each_record(on_record);
  region = archive.find_region(text);
  region = archive.find_region(text, text);
  text = archive.read(region);
  text = archive.read(region, true);
  archive.read(region, true, write);
  archive.extract({}, write);
  archive.search({});
  archive.verify().samples;
  archive.decompress({Destination::Kind::kFile, text, Destination::Packing::kGzip}).samples;
  archive.decompress({Destination::Kind::kFolder, text, Destination::Packing::kBgzf}, {text}).samples;
  OutputFile(text, true).write(text);
  OutputFile(text, true).commit();
});

static_assert(requires(std::string text, Inputs inputs, CompressOptions options, Stats stats,
                       void (*write)(std::string_view)) {
  text = method_names().front();
  stats = compress(inputs, text);
  stats = compress(inputs, text, options);
  stats = append(text, inputs);
  stats = append(text, inputs, options);
  stats = merge({text}, text);
  stats = merge({text}, text, options);
  generate({}, write);
  stats = generate_archive({}, text);
  stats = generate_archive({}, text, options);
  grammar_stats(text);
  grammar_stats(text, options).rules;
  export_grammar(text, write);
  export_grammar(text, write, options);
  stats = import_grammar(text, text);
  stats = import_grammar(text, text, options);
  stats = balance_grammar(text, text);
  stats = balance_grammar(text, text, Paths::kLongest, options);
  text = draw_grammar(text, {DrawRequest::Format::kTikz, Paths::kHeavy});
  text = draw_grammar(text, {DrawRequest::Format::kDot}, options);
  measure(inputs, options, true);
  measure(inputs, options, true, 1).stats;
  sweep_settings(inputs, {}).best;
  count_factors(inputs);
  count_factors(inputs, options).lzw;
});

static_assert(requires(std::string text, Settings settings, void (*warn)(const std::string&)) {
  set_setting(settings, text, text);
  apply_assignment(settings, text);
  apply_config_file(settings, text);
  apply_environment(settings);
  apply_environment(settings, warn);
  validate(settings);
  settings = load_settings();
  settings = load_settings(text, warn);
  text = list_settings(settings).front().second;
  text = to_toml(settings);
  text = format_size(parse_size(text));
});

static_assert(requires(Operand a, QueryOptions options) {
  query_equal(a, a);
  query_equal(a, a, options).first_difference;
  query_match(a, a);
  query_match(a, a, 1, options).count;
  query_periods(a);
  query_periods(a, options).front() == Progression();
  query_covers(a);
  query_covers(a, options).front() == Progression();
  query_subsequence(a, "", 1);
  query_subsequence(a, "", 1, options) == Windows();
  query_embeds(a, a);
  query_embeds(a, a, options).is_subsequence;
  query_hamming(a, a);
  query_hamming(a, a, options).distance;
  query_sparse_periods(a);
  query_sparse_periods(a, options).total < SparsePeriods::kMostCodes;
});

static_assert(std::derived_from<Error, std::runtime_error> && std::derived_from<NotFound, Error> &&
              std::derived_from<BudgetTooSmall, Error> && std::derived_from<DamagedArchive, Error>);
static_assert(SLPACK_OK == 0 && SLPACK_NOT_FOUND == 1 && SLPACK_DAMAGED == 2 && SLPACK_FAILED == 3);

}  // namespace
}  // namespace slpack::test
