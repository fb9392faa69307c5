#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "slpack/options.hpp"

#pragma GCC visibility push(default)
namespace slpack {

/// The files to store, one sample each. "-" is standard input. A folder stands for all the files under it, in
/// the order of their names' bytes.
struct Inputs {
  enum class NameBy { kFile, kFolder };

  std::vector<std::string> files;
  /// A text file that names more inputs, one a line. Empty for none.
  std::string list;
  /// More such files.
  std::vector<std::string> lists;
  /// Whether each file in a tar or zip is a sample. Otherwise the tar or zip is one.
  bool members = false;
  /// The name of the one sample, in place of its file's. Empty for none.
  std::string name;
  /// With kFolder, GCA_1.1/genomic.fna is the sample GCA_1.1, and is restored as GCA_1.1.fna.
  NameBy name_by = NameBy::kFile;
  /// Globs for the files, folders and members to leave out. Each is tried on the last parts of a path.
  std::vector<std::string> exclude;
};

struct CompressOptions : Options {
  std::string method = "sampled";
  /// Trades time for size.
  bool best = false;
};

/// What an operation read, built and wrote. Counts that do not apply to it are 0.
struct Stats {
  std::uint64_t samples = 0;
  /// After gzip and the like are undone.
  std::uint64_t input_bytes = 0;
  std::uint64_t output_bytes = 0;
  double seconds = 0;
  /// Copies and literal runs.
  std::uint64_t factors = 0;
  /// Live binary rules.
  std::uint64_t rules = 0;
  std::uint64_t height = 0;
  std::uint64_t rotations = 0;
  std::uint64_t nodes_created = 0;
  std::uint64_t nodes_reclaimed = 0;
  /// Of the node arena, during construction.
  std::uint64_t page_reads = 0;
  std::uint64_t page_writes = 0;
  std::uint64_t page_hits = 0;
  /// Of the literal store.
  std::uint64_t literal_page_reads = 0;
  std::uint64_t literal_page_writes = 0;
  /// One k-mer in this many was being indexed at the end.
  std::uint64_t sampling = 0;
  /// Of the method `parallel`.
  std::uint64_t rounds = 0;
  /// From the factors to the finished tree, for the methods that start from exact LZ77.
  double construction_seconds = 0;
  /// Over all scratch files.
  std::uint64_t scratch_bytes_read = 0;
  std::uint64_t scratch_bytes_written = 0;
  /// Spent waiting for them, added up over the threads.
  double scratch_wait_seconds = 0;
  /// For the default method: the time that all threads worked on batches; the part of it that only one at a
  /// time can do; and the longest such stage.
  double work_seconds = 0;
  double in_turn_seconds = 0;
  double longest_turn_seconds = 0;
  /// For the constructions as published, but `parallel`: the rotations that cut factors out of their sources.
  /// The rest join them.
  std::uint64_t cut_rotations = 0;
  /// For the default method, `decompress` and `verify`: the longest chain of work that must be done in turn,
  /// with barriers and locks counted. More threads cannot finish sooner than this. The last two also give
  /// `work_seconds`.
  double span_seconds = 0;
  /// For the default method, the parser's reads of earlier text, by what answered them: text kept spelled
  /// out; nodes and literals that were all in memory, if only by a prefetch; or at least one page fault.
  std::uint64_t history_reads_spelled = 0;
  std::uint64_t history_reads_resident = 0;
  std::uint64_t history_reads_from_disk = 0;
};

/// The names that CompressOptions::method takes, the default first.
std::vector<std::string> method_names();

/// Writes a new archive; "-" is standard output. The file appears whole and synced, or not at all.
Stats compress(const Inputs& inputs, const std::string& archive, const CompressOptions& options = {});

/// Adds samples to an archive in place, matching them against all that it holds. However it ends, the archive
/// opens as it was before or as it is after. Throws if another writer has the archive.
Stats append(const std::string& archive, const Inputs& inputs, const CompressOptions& options = {});

/// Writes a new archive with the samples of all of `archives`, in order, sharing what they have in common.
Stats merge(const std::vector<std::string>& archives, const std::string& output,
            const CompressOptions& options = {});

/// The check to run before deleting the inputs. Verifies the archive, and throws NotFound unless it has each
/// input, under its name and with the same bytes. If it has, warnings name what a restore would not give
/// back, such as folders. The Stats count the inputs.
Stats verify_against(const std::string& archive, const Inputs& inputs, const Options& options = {});

}  // namespace slpack
#pragma GCC visibility pop
