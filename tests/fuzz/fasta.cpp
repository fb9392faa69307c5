// Any bytes split and join again, wherever they are cut, by the product's join and by a naive one.

#include <utility>

#include "tests/fuzz/target.hpp"
#include "tests/support/packing.hpp"
#include "tests/text/fasta/split.hpp"
#include "text/fasta/lines.hpp"
#include "text/fasta/sniff.hpp"

namespace slpack::test {
namespace {

using fasta::model::Parts;

/// Hears where records start, too.
struct StartRecorder : fasta::model::Recorder {
  using Recorder::Recorder;
  void start_record(std::uint64_t residue) override { starts.push_back(residue); }

  std::vector<std::uint64_t> starts;
};

/// The file in two pieces, each in an allocation of its own.
std::array<std::vector<std::uint8_t>, 2> pieces_of(std::string_view file) {
  const Bytes bytes = bytes_of(file);
  const auto cut =
      bytes.begin() + static_cast<std::ptrdiff_t>(file.empty() ? 0 : bytes.back() * file.size() / 256);
  return {{{bytes.begin(), cut}, {cut, bytes.end()}}};
}

/// Of each record, the residues before it.
std::vector<std::uint64_t> record_starts(const Parts& parts) {
  std::vector<std::uint64_t> starts;
  std::uint64_t residues = 0;
  for (const fasta::model::KeptStretch& stretch : parts.stretches) {
    if (stretch.starts_record) starts.push_back(residues);
    residues += stretch.residues;
  }
  return starts;
}

/// Without the bases that the mask marks, which are those under the hiding runs, the parts are the plain
/// ones.
void check_hidden_bases(std::string_view file, const Parts& plain) {
  Parts parts;
  StartRecorder recorder(parts);
  fasta::Splitter splitter(recorder);
  symbols::PackedBuffer packed(file.size());
  symbols::PackedBuffer mask(file.size());
  std::fill_n(mask.data(), mask.bytes(), 0);
  std::uint64_t count = 0;
  for (const auto& piece : pieces_of(file)) count += splitter.feed(piece, packed.data(), count, mask.data());
  splitter.finish_sample();

  std::string hidden;
  std::uint64_t end = 0;
  for (fasta::model::KeptRun& run : parts.other) {
    hidden.append(run.first - std::exchange(end, run.first + run.count), 'A');
    if ((run.letter & fasta::kHidesBases) != 0) hidden.append(run.count, 'T');
    run.letter = static_cast<char>(run.letter & ~fasta::kHidesBases & 0xFF);
  }
  hidden.append(splitter.residues() - end, 'A');
  check(unpacked_bases(mask.data(), count) == hidden, "the mask disagrees with the runs");
  const std::string bases = unpacked_bases(packed.data(), count);
  for (std::size_t i = 0; i < count; ++i) {
    if (hidden[i] == 'A') parts.bases += bases[i];
  }
  check(parts == plain, "hiding bases changes the other parts");
  check(recorder.starts == record_starts(plain), "a record's start is not told");
}

/// As proteins it has the same stretches and residues, and no runs.
void check_proteins(std::string_view file, const Parts& plain) {
  Parts parts;
  StartRecorder recorder(parts);
  fasta::Splitter splitter(recorder);
  std::vector<std::uint8_t> residues(file.size());
  std::uint64_t count = 0;
  for (const auto& piece : pieces_of(file)) count += splitter.feed_proteins(piece, residues.data() + count);
  splitter.finish_sample();
  Parts expected;
  expected.stretches = plain.stretches;
  check(parts == expected, "proteins have other parts");
  check(text_of(residues).substr(0, count) == fasta::model::residues_of(plain),
        "proteins have other residues");
  check(recorder.starts == std::vector<std::uint64_t>(record_starts(plain).size(), 0),
        "a protein's start is not told");
}

}  // namespace

void fuzz(std::string_view input) {
  const std::string file(input);
  static_cast<void>(fasta::sniff(bytes_of(input)));
  static_cast<void>(fasta::looks_like_utf16_fasta(bytes_of(input)));
  const std::string fault = fasta::model::fault_in_split(file, {1 + input.size() % 150});
  check(fault.empty(), fault.c_str());

  const Parts parts = fasta::model::split(file);
  check_hidden_bases(file, parts);
  check_proteins(file, parts);

  const std::string residues = fasta::model::residues_of(parts) + std::string(symbols::kSlack, ' ');
  const std::uint8_t* next = bytes_of(residues).data();
  std::string joined;
  for (const fasta::model::KeptStretch& kept : parts.stretches) {
    const std::uint64_t size = fasta::stretch_bytes(kept.view());
    const std::uint64_t cut = input.size() * 7 % (size + 1);
    for (const auto& [skip, take] : {std::pair(std::uint64_t{0}, cut), std::pair(cut, size - cut)}) {
      std::vector<std::uint8_t> part(take);
      fasta::render(kept.view(), skip, next + fasta::residues_in(kept.view(), skip, take).first, part);
      joined += text_of(part);
    }
    next += kept.residues;
  }
  check(joined == file, "it does not render again");
}

}  // namespace slpack::test
