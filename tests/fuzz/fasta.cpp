// Any bytes split and join again, wherever they are cut, by the product's join and by a naive one.

#include "tests/fuzz/target.hpp"
#include "tests/text/fasta/split.hpp"
#include "text/fasta/lines.hpp"
#include "text/fasta/sniff.hpp"

namespace slpack::test {

void fuzz(std::string_view input) {
  const std::string file(input);
  static_cast<void>(fasta::sniff(bytes_of(input)));
  static_cast<void>(fasta::looks_like_utf16_fasta(bytes_of(input)));
  const std::string fault = fasta::model::fault_in_split(file, {1 + input.size() % 150});
  check(fault.empty(), fault.c_str());

  const fasta::model::Parts parts = fasta::model::split(file);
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
