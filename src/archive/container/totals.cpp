#include "archive/container/totals.hpp"

namespace slpack::archive {

void check_totals(const Trailer& trailer) {
  using symbols::Alphabet;
  const auto total = [&](Table table, unsigned key = key::kFirst) { return trailer[table].totals()[key]; };
  for (const unsigned key : {key::kBytes, key::kRecords, key::kResidues}) {
    require(total(Table::kSamples, key) == total(Table::kLayout, key),
            "the samples disagree with the layout");
  }
  require(total(Table::kNames) == total(Table::kLayout, key::kRecords),
          "the name index disagrees with the layout");

  const std::uint64_t residues = total(Table::kLayout, key::kResidues);
  for (const Table table : {Table::kLowerCase, Table::kUracil, Table::kOthers}) {
    require(total(table, key::kInRuns) <= total(table) && total(table) <= residues,
            "a run lies past the last residue");
  }
  require(text_size(trailer, Alphabet::kBases) == residues - total(Table::kOthers, key::kInRuns) &&
              text_size(trailer, Alphabet::kBytes) == total(Table::kLayout, key::kPlainBytes),
          "a text disagrees with the layout");

  for (const TextTables& text : {tables_of(Alphabet::kBases), tables_of(Alphabet::kBytes)}) {
    require(total(text.factors, key::kLiterals) == total(text.literals),
            "the factors disagree with the literals");
    require(total(text.factors) == total(text.models), "the factors disagree with their models");
  }
  require(total(Table::kBaseLiteralModels) <= total(Table::kBaseLiterals),
          "the literals disagree with their models");
}

}  // namespace slpack::archive
