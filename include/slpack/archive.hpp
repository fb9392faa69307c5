#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "slpack/amplicon.hpp"
#include "slpack/compress.hpp"
#include "slpack/options.hpp"
#include "slpack/region.hpp"
#include "slpack/sample_file.hpp"
#include "slpack/search.hpp"

#pragma GCC visibility push(default)
namespace slpack {

/// One input file.
struct Sample {
  std::string name;
  /// The name it is restored under: no folder, and no compression suffix.
  std::string file_name;
  /// False for a sample stored as plain bytes, which has no records.
  bool is_fasta = false;
  std::uint64_t bytes = 0;
  std::uint64_t records = 0;
  /// Sequence letters, N and the like included.
  std::uint64_t bases = 0;
  /// XXH3-64 of its bytes. A text that was made as rules, and is too long to spell out, has none.
  std::optional<std::uint64_t> checksum;
  /// Whether it is FASTA of amino acids, which have one strand.
  bool is_protein = false;
  /// Its place in its archive, counted from 0.
  std::uint64_t number = 0;
  /// The `number` of its first record. The others follow it.
  std::uint64_t first_record = 0;
};

struct ArchiveInfo {
  unsigned format_version = 0;
  std::string method;
  std::uint64_t archive_bytes = 0;
  std::uint64_t input_bytes = 0;
  std::uint64_t samples = 0;
  std::uint64_t records = 0;
  std::uint64_t bases = 0;
  std::uint64_t copies = 0;
  std::uint64_t literals = 0;
  /// Stored as such, by a method other than the default.
  std::uint64_t rules = 0;
  /// The longest chain of copies that a read may have to follow.
  std::uint64_t depth = 0;
  /// Bytes by part. They add up to archive_bytes.
  std::vector<std::pair<std::string, std::uint64_t>> parts;
  /// The settings that shaped the archive, by config key.
  std::vector<std::pair<std::string, std::string>> settings;
  /// As the last write asked for. 0 for none.
  std::uint64_t parity_percent = 0;
};

/// Where restored samples go.
struct Destination {
  enum class Kind {
    /// One after another into the file `path`; "-" is standard output.
    kFile,
    /// Each under its own name in the folder `path`, which is made if need be.
    kFolder,
  };
  /// In a folder, a packed sample's name gets ".gz" added. A file is in the format that its name says, in any
  /// case: with kNone that is BGZF for .gz, .bgz and .bgzf, or else .bz2, .xz or .zst, and a packing that
  /// contradicts the name is an error. But with kNone, one sample under its own `file_name` is left as it is.
  enum class Packing { kNone, kGzip, kBgzf };

  Kind kind = Kind::kFolder;
  std::string path = ".";
  Packing packing = Packing::kNone;
  /// Restores the samples that damage has spared, and only then throws DamagedArchive. It decodes them twice.
  bool keep_going = false;
  /// Text files that name more samples to restore, one a line; "-" is standard input. Each must name at least
  /// one.
  std::vector<std::string> sample_lists = {};
};

/// An archive open for reading. It stays as it was when opened, whatever is appended later.
///
/// Its methods may be called from many threads at once, and share one budget. Those that go through a whole
/// archive (search, amplify, decompress and verify) each plan on all of the budget that is free, so they take
/// turns.
class Archive {
 public:
  /// "-" is standard input.
  explicit Archive(const std::string& path, const Options& options = {});
  Archive(Archive&&) noexcept;
  Archive& operator=(Archive&&) noexcept;
  ~Archive();

  [[nodiscard]] ArchiveInfo info() const;

  /// Visits the samples in archive order.
  void for_each_sample(const std::function<void(const Sample&)>& visit) const;

  /// Visits the FASTA records in archive order.
  void for_each_record(const std::function<void(const Record&)>& visit) const;

  /// The sample or the FASTA record with this `number`. Throws NotFound past the last.
  [[nodiscard]] Sample sample_at(std::uint64_t number) const;
  [[nodiscard]] Record record_at(std::uint64_t number) const;

  /// The sample with this name, or else this file name. An empty name stands for the only sample. Throws
  /// NotFound, with the nearest name.
  [[nodiscard]] Sample find_sample(std::string_view name) const;
  /// The same, but quick to say that there is none.
  [[nodiscard]] std::optional<Sample> look_up_sample(std::string_view name) const;
  /// The first sample with this file name.
  [[nodiscard]] std::optional<Sample> look_up_file(std::string_view file_name) const;

  /// The record with this name, which is taken as it is, and never as a range. Otherwise as `find_region`.
  [[nodiscard]] Record find_record(std::string_view name, const std::string& sample = {}) const;
  /// The same, but quick to say that there is none.
  [[nodiscard]] std::optional<Record> look_up_record(std::string_view name,
                                                     const std::string& sample = {}) const;
  /// A FASTA record's header, less the '>' and the blanks around it, up to 1 MiB.
  [[nodiscard]] std::string header_of(const Record& record) const;

  /// A sample of this archive, as it would be restored.
  [[nodiscard]] SampleFile open_sample(const Sample& sample) const;
  /// The index that `samtools faidx` would write for that file. Throws NotIndexable where samtools would
  /// refuse. It takes a pass over the sample's headers, or over all of a sample that is stored as bytes.
  [[nodiscard]] SampleFile open_fai(const Sample& sample) const;
  /// Writes, in parts, what `samtools dict -u URI` would for that file. An empty `uri` leaves out that field.
  void write_dict(const Sample& sample, std::string_view uri,
                  const std::function<void(std::string_view)>& write) const;

  /// Reads NAME, NAME:FROM, NAME:FROM-TO or {NAME}:FROM-TO as `samtools faidx` does: from 1, with both ends
  /// included. NAME is that of a record, RECORD@SAMPLE, or else that of a sample that is not nucleotide
  /// FASTA, which stands for the bytes of its file. With `sample`, only its records are looked at. Throws
  /// NotFound, or an Error if the name is in several samples.
  [[nodiscard]] Region find_region(std::string_view text, const std::string& sample = {}) const;
  /// The same, with flanks or in a circular record.
  [[nodiscard]] Region region_named(std::string_view text, const std::string& sample,
                                    const RegionOptions& options) const;
  /// Likewise for the letters [begin, end) of a record, counted from 0. Throws an Error if `end` lies before
  /// `begin` in a record that is not circular.
  [[nodiscard]] static Region region_of(Record record, std::uint64_t begin, std::uint64_t end,
                                        const RegionOptions& options);

  /// The letters of a region of this archive, whole or in parts. Only nucleotides have a reverse complement.
  [[nodiscard]] std::string read(const Region& region, bool reverse_complement = false) const;
  void read(const Region& region, bool reverse_complement,
            const std::function<void(std::string_view)>& write) const;

  /// Writes regions as FASTA, in parts. A range of a sample's bytes is written as it is.
  void extract(const ExtractRequest& request, const std::function<void(std::string_view)>& write) const;

  /// Finds patterns without unpacking the archive, and returns the number of hits.
  std::uint64_t search(const SearchRequest& request) const;
  /// Finds what PCR would amplify, and returns the number of products.
  std::uint64_t amplify(const AmpliconRequest& request) const;

  /// Restores the named samples and then those of the destination's lists, each once and in the order named;
  /// or all of them if there is no name and no list. Each is checked against its checksum.
  Stats decompress(const Destination& destination, const std::vector<std::string>& samples = {}) const;

  /// Checks every page, every sample and the parity. Throws DamagedArchive, which names the samples that are
  /// hurt.
  Stats verify() const;

 private:
  class [[gnu::visibility("hidden")]] Impl;
  std::shared_ptr<Impl> impl_;
};

}  // namespace slpack
#pragma GCC visibility pop
