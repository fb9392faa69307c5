#pragma once

// An archive's tables, and their extents: the running totals that a table's pages advance, and by which a
// page is found. Each kind of table has its own type of extent, so asking one for another's does not compile.

#include <array>
#include <cstdint>
#include <string_view>

#include "text/symbols/packed.hpp"
#include "util/serial.hpp"

namespace slpack::archive {

// In the order in which the file has them.
enum class SampleExtent : std::uint8_t { kBytes, kRecords, kResidues, kSamples };
enum class LayoutExtent : std::uint8_t { kBytes, kRecords, kResidues, kByteSymbols };
enum class NameExtent : std::uint8_t { kRecords };
enum class RunExtent : std::uint8_t { kResidues, kInRuns };
enum class FactorExtent : std::uint8_t { kSymbols, kLiterals, kCopies };
enum class ModelExtent : std::uint8_t { kServed };
enum class LiteralExtent : std::uint8_t { kLiterals };
enum class RuleExtent : std::uint8_t { kSymbols, kRules, kNodes };

/// The extents of any table, for the code that lays out pages without reading them.
using AnyExtents = std::array<std::uint64_t, 4>;

template <typename Extent>
struct Extents {
  AnyExtents values{};

  std::uint64_t& operator[](Extent extent) { return values[static_cast<std::size_t>(extent)]; }
  std::uint64_t operator[](Extent extent) const { return values[static_cast<std::size_t>(extent)]; }
  /// Throws Malformed if a sum overflows.
  Extents& operator+=(const Extents& more) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = checked_add(values[i], more.values[i]);
    return *this;
  }
  friend bool operator==(const Extents&, const Extents&) = default;
};

/// Any table, by its number in the file.
struct Table {
  std::uint8_t number;

  friend constexpr bool operator==(const Table&, const Table&) = default;
};

template <typename Extent>
struct TableOf : Table {};

namespace table {
inline constexpr TableOf<SampleExtent> kSamples{{0}};
inline constexpr TableOf<LayoutExtent> kLayout{{1}};
inline constexpr TableOf<NameExtent> kNames{{2}};
inline constexpr TableOf<RunExtent> kLowerCase{{3}};
inline constexpr TableOf<RunExtent> kUracil{{4}};
inline constexpr TableOf<RunExtent> kOthers{{5}};
inline constexpr TableOf<FactorExtent> kBaseFactors{{6}};
inline constexpr TableOf<ModelExtent> kBaseModels{{7}};
inline constexpr TableOf<LiteralExtent> kBaseLiterals{{8}};
inline constexpr TableOf<FactorExtent> kByteFactors{{9}};
inline constexpr TableOf<ModelExtent> kByteModels{{10}};
inline constexpr TableOf<LiteralExtent> kByteLiterals{{11}};
inline constexpr TableOf<RuleExtent> kBaseRules{{12}};
inline constexpr TableOf<RuleExtent> kByteRules{{13}};
inline constexpr TableOf<ModelExtent> kBaseLiteralModels{{14}};
}  // namespace table

struct TableInfo {
  std::string_view name;
  /// How many extents it has.
  unsigned extents;
};

/// By number.
inline constexpr auto kTableInfo = std::to_array<TableInfo>({
    {"samples", 4},
    {"layout", 4},
    {"name_index", 1},
    {"lower_case", 2},
    {"uracil", 2},
    {"other_letters", 2},
    {"base_copies", 3},
    {"base_models", 1},
    {"base_literals", 1},
    {"byte_copies", 3},
    {"byte_models", 1},
    {"byte_literals", 1},
    {"base_rules", 3},
    {"byte_rules", 3},
    {"base_literal_models", 1},
});

inline constexpr std::size_t kTableCount = kTableInfo.size();

constexpr const TableInfo& info_of(Table table) { return kTableInfo[table.number]; }

inline constexpr std::array<Table, kTableCount> kAllTables = [] {
  std::array<Table, kTableCount> tables{};
  for (std::size_t i = 0; i < tables.size(); ++i) tables[i].number = static_cast<std::uint8_t>(i);
  return tables;
}();

inline constexpr std::array<TableOf<RunExtent>, 3> kRunTables = {table::kLowerCase, table::kUracil,
                                                                 table::kOthers};

/// Those that hold no part of either text.
inline constexpr std::array<Table, 6> kCatalogueTables = {table::kSamples,   table::kLayout, table::kNames,
                                                          table::kLowerCase, table::kUracil, table::kOthers};

/// The tables that hold one text.
struct TextTables {
  TableOf<FactorExtent> factors;
  TableOf<ModelExtent> models;
  TableOf<LiteralExtent> literals;
  TableOf<RuleExtent> rules;
};

constexpr TextTables tables_of(symbols::Alphabet alphabet) {
  return alphabet == symbols::Alphabet::kBases
             ? TextTables{table::kBaseFactors, table::kBaseModels, table::kBaseLiterals, table::kBaseRules}
             : TextTables{table::kByteFactors, table::kByteModels, table::kByteLiterals, table::kByteRules};
}

}  // namespace slpack::archive
