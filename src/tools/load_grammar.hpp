#pragma once

#include "archive/container/container.hpp"
#include "grammar/slp/slp.hpp"
#include "runtime/operation.hpp"

namespace slpack::tools {

/// Adds one of an archive's texts to `slp`, and returns its root. Stored rules come as they are. From copies,
/// an AVL grammar is built.
slp::Symbol load_grammar(Operation& operation, const archive::Container& container,
                         symbols::Alphabet alphabet, slp::Slp& slp);

/// The same text as a balanced grammar of pairs, from which parts can be cut. Each letter becomes what
/// `respell` makes of it, if that is set.
slp::Symbol load_balanced_pairs(Operation& operation, const archive::Container& container,
                                symbols::Alphabet alphabet, slp::Slp& slp,
                                std::uint8_t (*respell)(std::uint8_t) = nullptr);

/// Both texts, one after the other, without the bases that lie hidden under other letters.
slp::Symbol load_grammar(Operation& operation, const archive::Container& container, slp::Slp& slp);

/// An archive's whole text as rules, with the operation that holds them.
struct LoadedGrammar {
  LoadedGrammar(const std::string& archive, const Options& options);

  Operation operation;
  slp::Slp rules;
  slp::Symbol root;
};

}  // namespace slpack::tools
