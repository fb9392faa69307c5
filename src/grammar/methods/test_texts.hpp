#pragma once

#include "grammar/slp/slp.hpp"
#include "slpack/generate.hpp"

namespace slpack::methods {

/// Throws an Error for an unknown kind, or an n out of its range.
void write_test_text(const GenerateRequest& request, const std::function<void(std::string_view)>& write);

/// The n-th Fibonacci word, as n - 2 rules.
slp::Symbol fibonacci_rules(slp::Slp& slp, std::uint64_t n);

}  // namespace slpack::methods
