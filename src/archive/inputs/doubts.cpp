#include "archive/inputs/doubts.hpp"

#include "archive/pages/contents.hpp"
#include "text/fasta/characters.hpp"
#include "text/fasta/sniff.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {

std::optional<Doubts::Doubt> Doubts::doubt_about(const std::string& path, const Sample& sample, Bytes head) {
  std::string_view text = text_of(head);
  if (text.starts_with(fasta::kByteOrderMark)) text.remove_prefix(fasta::kByteOrderMark.size());
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  const bool is_named_fasta = io::has_fasta_suffix(path);
  // A pipe or a packed file that brings nothing is most likely a download that failed.
  const bool is_download =
      is_named_fasta || path == "-" || path.starts_with("/dev/") || io::has_compression_suffix(path);
  if (has_records(sample)) {
    const bool is_empty =
        head.size() < fasta::kSniffBytes && text.find(fasta::kHeaderMark) == std::string_view::npos;
    return is_empty && is_download ? std::optional(kEmpty) : std::nullopt;
  }
  const std::string start = ascii::lowered(text.substr(0, 16));
  if (fasta::looks_like_utf16_fasta(head)) return kUtf16;
  if (io::detect_bundle(head, {}) != io::Bundle::kNone) return kBundle;
  if (start.starts_with("##gff")) return kGff;
  if (is_download && (start.starts_with("<!doctype html") || start.starts_with("<html"))) return kWebPage;
  if (is_named_fasta && (start.starts_with('<') || start.starts_with('{'))) return kWebPage;
  if (is_named_fasta && start.starts_with('@')) return kFastq;
  const bool has_header = start.starts_with('>') && !start.starts_with("> ") && !start.starts_with(">>");
  return is_named_fasta || has_header ? std::optional(kNotFasta) : std::nullopt;
}

void Doubts::inspect(const InputLabel& input, const Sample& sample, Bytes head) {
  const std::string& path = io::has_fasta_suffix(sample.file_name) ? sample.file_name : input.path;
  if (const auto doubt = doubt_about(path, sample, head)) tallies_.at(*doubt).add(input.origin);
}

void Doubts::add_repeated_name(const InputLabel& input, const std::string& name) {
  tallies_[kRepeatedName].add(input.origin + " ('" + name + "')");
}

void Doubts::report(const Operation& operation) const {
  static constexpr std::array<const char*, kCount> kWarnings = {
      "is empty, or has no record; if it is a download, fetch it again",
      "is HTML or a server's message, not FASTA, and is stored as bytes; fetch it again",
      "is in UTF-16, so it is stored exactly but not read as FASTA; convert it with iconv -f utf-16 -t utf-8",
      "is GFF, not FASTA, and is stored as bytes; to search or extract its sequence, also store what follows "
      "##FASTA as a file",
      "is a tar or zip, and is stored as bytes; --members makes each file in it a sample",
      "is FASTQ, not FASTA, and is stored as bytes; convert it to get records",
      "is not FASTA of DNA, RNA or protein, so it is stored as bytes and has no records; check that it "
      "starts "
      "with a '>' line, and has only sequence between those",
      "two records have the same name; extract gives the first, so name another by its whole header, or "
      "rename it",
  };
  for (std::size_t doubt = 0; doubt < kCount; ++doubt) {
    if (tallies_.at(doubt).count() != 0)
      operation.warn(tallies_.at(doubt).names() + ": " + kWarnings.at(doubt));
  }
}

}  // namespace slpack::archive
