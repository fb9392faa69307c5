#pragma once

// A grammar's exact rules, as its partial parse tree in post-order (Kurpilyansky 2014, section 7).

#include <functional>
#include <mutex>

#include "archive/container/page_reader.hpp"
#include "grammar/slp/walk.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// Writes the rules that `root` reaches. The letters of bases are A, C, G and T.
void write_rules(slp::Slp& slp, slp::Symbol root, symbols::Alphabet alphabet,
                 const std::function<void(PendingPage)>& write);

/// Adds a text's rules to `slp`, and returns its root. `on_copy`, if set, gets the repeats that they stand
/// for.
slp::Symbol read_rules(PageReader& pages, symbols::Alphabet alphabet, slp::Slp& slp,
                       const std::function<void(const Copy&)>& on_copy = {});

}  // namespace slpack::archive
