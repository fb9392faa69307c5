#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slpack::io {

struct SampleNames {
  /// The file's name less its compression suffixes and then a FASTA suffix. Never empty.
  std::string name;
  /// The name that its unpacked bytes are restored under.
  std::string file_name;
};

/// Names the input at `path`; "-" is called "stdin". `name` does not depend on `was_compressed`, so it is
/// known before the file is opened.
[[nodiscard]] SampleNames sample_names(const std::string& path, bool was_compressed);

/// `names`, and then those to fall back on if another sample has its `name`: "x.faa" for "x", and "x.faa~2".
[[nodiscard]] std::vector<SampleNames> with_longer_names(const SampleNames& names);

/// The file's name with `stem` before its suffixes: "x.fna.gz" for "genomic.fna.gz". A stem that has the
/// suffix already keeps just one.
[[nodiscard]] std::string with_stem(const std::string& path, std::string_view stem);

/// Whether a name ends as FASTA files' do, less any compression suffix.
[[nodiscard]] bool has_fasta_suffix(const std::string& path);

/// Whether a file is named as those are that hold a genome's genes, transcripts or proteins.
[[nodiscard]] bool is_named_as_genes(const std::string& path);

/// Whether `name` is one path component, so that a file made under it stays inside its folder.
[[nodiscard]] bool is_safe_file_name(std::string_view name);

[[nodiscard]] bool has_compression_suffix(std::string_view name);
[[nodiscard]] bool has_two_compression_suffixes(std::string_view name);

}  // namespace slpack::io
