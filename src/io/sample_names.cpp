#include "io/sample_names.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "util/ascii.hpp"

namespace slpack::io {
namespace {

constexpr auto kCompressionSuffixes =
    std::to_array<std::string_view>({".gz", ".bgz", ".bgzf", ".bz2", ".xz", ".zst", ".zstd"});
constexpr auto kCompressedTarSuffixes = std::to_array<std::string_view>({".tgz", ".tbz2", ".txz", ".tzst"});
constexpr auto kFastaSuffixes = std::to_array<std::string_view>(
    {".fa", ".fasta", ".fna", ".fas", ".ffn", ".faa", ".frn", ".fsa", ".mfa"});

/// `name` less one of the suffixes, in any case, provided that what is left can name a file.
std::optional<std::string> stem(std::string_view name, std::span<const std::string_view> suffixes) {
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return std::nullopt;
  const std::string_view rest = name.substr(0, dot);
  if (rest.empty() || rest == "." || rest == "..") return std::nullopt;
  const std::string suffix = ascii::lowered(name.substr(dot));
  if (std::ranges::find(suffixes, suffix) == suffixes.end()) return std::nullopt;
  return std::string(rest);
}

std::optional<std::string> unpacked_name(std::string_view name) {
  if (const auto tar = stem(name, kCompressedTarSuffixes)) return *tar + ".tar";
  return stem(name, kCompressionSuffixes);
}

std::string fully_unpacked(std::string name) {
  while (const auto shorter = unpacked_name(name)) name = *shorter;
  return name;
}

std::string last_component(std::string_view path) {
  while (path.ends_with('/')) path.remove_suffix(1);
  const std::string_view last = path.substr(path.rfind('/') + 1);
  return std::string(last.empty() ? "unnamed" : last);
}

}  // namespace

SampleNames sample_names(const std::string& path, bool was_compressed) {
  const std::string given = path == "-" ? "stdin" : last_component(path);
  const std::string name = fully_unpacked(given);
  return {.name = stem(name, kFastaSuffixes).value_or(name), .file_name = was_compressed ? name : given};
}

std::vector<SampleNames> with_longer_names(const SampleNames& names) {
  const std::string longer = fully_unpacked(names.file_name);
  return {names, {longer, names.file_name}, {longer + "~2", names.file_name}};
}

std::string with_stem(const std::string& path, std::string_view stem) {
  const std::string given = last_component(path);
  const std::string unpacked = fully_unpacked(given);
  const std::size_t dot = unpacked.rfind('.');
  if (dot == std::string::npos || dot == 0) return std::string(stem) + given.substr(unpacked.size());
  if (stem.ends_with(unpacked.substr(dot))) stem.remove_suffix(unpacked.size() - dot);
  return std::string(stem) + given.substr(dot);
}

bool has_fasta_suffix(const std::string& path) {
  return stem(fully_unpacked(last_component(path)), kFastaSuffixes).has_value();
}

bool is_named_as_genes(const std::string& path) {
  constexpr auto kGeneSuffixes = std::to_array<std::string_view>({".faa", ".ffn", ".frn"});
  const SampleNames names = sample_names(path, true);
  // As NCBI calls them.
  return stem(names.file_name, kGeneSuffixes) || names.name == "cds" || names.name == "rna" ||
         names.name.ends_with("_from_genomic");
}

bool is_safe_file_name(std::string_view name) {
  constexpr std::size_t kLongestName = 255;
  return !name.empty() && name.size() <= kLongestName && name != "." && name != ".." &&
         name.find('/') == std::string_view::npos && name.find('\0') == std::string_view::npos;
}

bool has_compression_suffix(std::string_view name) { return unpacked_name(name).has_value(); }

bool has_two_compression_suffixes(std::string_view name) {
  return has_compression_suffix(unpacked_name(name).value_or(""));
}

}  // namespace slpack::io
