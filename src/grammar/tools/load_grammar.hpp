#pragma once

#include "archive/container/container.hpp"
#include "grammar/slp/slp.hpp"
#include "runtime/operation.hpp"

namespace slpack::api {

/// Adds one of an archive's texts to `slp`, and returns its root. Stored rules come as they are. From copies,
/// an AVL grammar is built.
slp::Symbol load_grammar(Context& context, const archive::Container& container, symbols::Alphabet alphabet,
                         slp::Slp& slp);

/// Both texts, one after the other.
slp::Symbol load_grammar(Context& context, const archive::Container& container, slp::Slp& slp);

/// A grammar with the usual share of the budget.
inline slp::Slp new_slp(Context& context) {
  return {context.workspace(), storage::share_of(context.workspace(), 3)};
}

}  // namespace slpack::api
