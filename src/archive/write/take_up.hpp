#pragma once

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/parser.hpp"
#include "archive/write/chain_limiter.hpp"
#include "archive/write/earlier_archive.hpp"
#include "grammar/trees/history.hpp"

namespace slpack::archive {

/// What the compressor knows of one text. All of it is still empty.
struct TextState {
  symbols::Alphabet alphabet;
  grammar::History& history;
  parse::BlockParser& parser;
  /// For the passages of the byte text that are proteins.
  parse::BlockParser& protein_parser;
  ChainLimiter& limiter;
  /// Those of the parser.
  parse::KmerIndex& index;
  const Settings::Parser& settings;
};

/// Brings `text` to where it would be after compressing the earlier archive's text. That is not turned into a
/// grammar: it becomes one leaf of the history, which `earlier` must outlive.
void take_up(Operation& operation, EarlierArchive& earlier, const TextState& text);

}  // namespace slpack::archive
