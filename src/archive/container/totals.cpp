#include "archive/container/totals.hpp"

namespace slpack::archive {

std::uint64_t protein_residues(const Trailer& trailer) {
  return trailer.total(table::kSamples, SampleExtent::kResidues) -
         trailer.total(table::kLayout, LayoutExtent::kResidues);
}

std::uint64_t plain_bytes(const Trailer& trailer) {
  return trailer.total(table::kLayout, LayoutExtent::kByteSymbols) - protein_residues(trailer);
}

void check_totals(const Trailer& trailer, unsigned version) {
  using symbols::Alphabet;
  const auto samples = trailer.totals(table::kSamples);
  const auto layout = trailer.totals(table::kLayout);
  const std::uint64_t residues = layout[LayoutExtent::kResidues];
  require(samples[SampleExtent::kBytes] == layout[LayoutExtent::kBytes] &&
              samples[SampleExtent::kRecords] == layout[LayoutExtent::kRecords] &&
              samples[SampleExtent::kResidues] >= residues &&
              protein_residues(trailer) <= (version > 1 ? layout[LayoutExtent::kByteSymbols] : 0),
          "the samples disagree with the layout");
  require(trailer.total(table::kNames, NameExtent::kRecords) == layout[LayoutExtent::kRecords],
          "the name index disagrees with the layout");
  for (const auto table : kRunTables) {
    const auto runs = trailer.totals(table);
    require(runs[RunExtent::kInRuns] <= runs[RunExtent::kResidues] && runs[RunExtent::kResidues] <= residues,
            "a run lies past the last residue");
  }
  require(
      text_size(trailer, Alphabet::kBases) == residues - trailer.total(table::kOthers, RunExtent::kInRuns) &&
          text_size(trailer, Alphabet::kBytes) == layout[LayoutExtent::kByteSymbols],
      "a text disagrees with the layout");
  for (const TextTables& text : {tables_of(Alphabet::kBases), tables_of(Alphabet::kBytes)}) {
    const auto factors = trailer.totals(text.factors);
    require(factors[FactorExtent::kLiterals] == trailer.total(text.literals, LiteralExtent::kLiterals),
            "the factors disagree with the literals");
    require(factors[FactorExtent::kSymbols] == trailer.total(text.models, ModelExtent::kServed),
            "the factors disagree with their models");
  }
  require(trailer.total(table::kBaseLiteralModels, ModelExtent::kServed) <=
              trailer.total(table::kBaseLiterals, LiteralExtent::kLiterals),
          "the literals disagree with their models");
}

}  // namespace slpack::archive
