#include "archive/inputs/doubts.hpp"

#include <fmt/format.h>
#include "archive/container/format.hpp"
#include "archive/pages/contents.hpp"
#include "text/fasta/characters.hpp"
#include "text/fasta/sniff.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {

namespace {

/// Whether a header and a line of sequence follow other lines, such as a title. A quality of FASTQ may start
/// with '>' too, but the line after it does not start with a letter.
bool has_record_after_text(std::string_view text) {
  constexpr std::size_t kFewestLetters = 20;
  const std::size_t header = text.find("\n>");
  if (header == std::string_view::npos || text.substr(0, header).find('\0') != std::string_view::npos)
    return false;
  const std::size_t line_end = text.find('\n', header + 1);
  if (line_end == std::string_view::npos) return false;
  std::string_view line = text.substr(line_end + 1);
  line = line.substr(0, line.find_first_of("\r\n"));
  return line.size() >= kFewestLetters && fasta::is_peptide(line) && line.find("--") != 0;
}

std::string place_of(const fasta::Inspector::Flaw& flaw) {
  return flaw.record ? fmt::format(" (byte {}, record '{}')", flaw.offset, *flaw.record)
                     : fmt::format(" (byte {})", flaw.offset);
}

}  // namespace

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
  if (head.size() >= kHeaderSize && starts_as_archive(head.first(kHeaderSize))) return kArchive;
  if (fasta::looks_like_utf16_fasta(head)) return kUtf16;
  if (io::detect_bundle(head, {}) != io::Bundle::kNone) return kBundle;
  if (start.starts_with("##gff")) return kGff;
  if (is_download && (start.starts_with("<!doctype html") || start.starts_with("<html"))) return kWebPage;
  if (is_named_fasta && (start.starts_with('<') || start.starts_with('{'))) return kWebPage;
  if (is_named_fasta && start.starts_with('@')) return kFastq;
  const bool has_header = start.starts_with('>') && !start.starts_with("> ") && !start.starts_with(">>");
  return is_named_fasta || has_header || has_record_after_text(text) ? std::optional(kNotFasta)
                                                                     : std::nullopt;
}

void Doubts::inspect(const InputLabel& input, const Sample& sample, const InputStep& step) {
  if (step.label) {
    const std::string& path = io::has_fasta_suffix(sample.file_name) ? sample.file_name : input.path;
    doubt_ = doubt_about(path, sample, step.bytes);
    inspector_ = fasta::Inspector(step.kind);
    const auto first = std::ranges::find_if(step.bytes, fasta::is_residue);
    starts_with_comment_ =
        first != step.bytes.end() && (*first == fasta::kPreambleMark || *first == fasta::kCommentMark);
  }
  if (step.kind == fasta::InputKind::kNucleotides) {
    inspector_.feed(step.lines);
  } else {
    inspector_.feed(step.bytes);
  }
  if (step.checksum) finish_sample(input, sample);
}

void Doubts::finish_sample(const InputLabel& input, const Sample& sample) {
  using Kind = fasta::Inspector::Flaw::FlawKind;
  const std::optional<fasta::Inspector::Flaw>& flaw = inspector_.finish();
  // Comments may go on past the bytes that decided what the sample is.
  if (!doubt_ && !has_records(sample) && starts_with_comment_ && inspector_.has_seen_header())
    doubt_ = kNotFasta;
  const bool is_placed = flaw && (doubt_ ? doubt_ == kNotFasta : has_records(sample));
  if (is_placed && !doubt_)
    doubt_ = flaw->kind == Kind::kZeroByte      ? kZeroBytes
             : flaw->kind == Kind::kForeignText ? kForeignText
                                                : kEndsInHeader;
  if (doubt_) tallies_.at(*doubt_).add(is_placed ? input.origin + place_of(*flaw) : input.origin);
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
      "is a slpack archive, and is stored as one sample of bytes; to take over its samples, use slpack merge",
      "has zero bytes among its sequence, as a failed copy or disk leaves them; it is stored exactly, but "
      "compare it with its source",
      "has text among its sequence that is no sequence; it is stored exactly, but positions after that are "
      "off, so compare it with its source",
      "ends in a header without sequence, so it may be cut short; it is stored exactly, but compare it with "
      "its source",
      "two records have the same name; extract gives the first, so name another by its whole header, or "
      "rename it",
  };
  for (std::size_t doubt = 0; doubt < kCount; ++doubt) {
    if (tallies_.at(doubt).count() != 0)
      operation.warn(tallies_.at(doubt).names() + ": " + kWarnings.at(doubt));
  }
}

}  // namespace slpack::archive
