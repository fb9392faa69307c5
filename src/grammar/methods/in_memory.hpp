#pragma once

// What the methods that hold their whole text in memory have in common.

#include "grammar/methods/method.hpp"

namespace slpack::methods {

/// A builder that gathers its text in a scratch file. If that turns out too long to work on at
/// `bytes_per_letter`, it says so and names the methods that would do; otherwise it hands the text, one
/// symbol in each word, to `construct`.
std::unique_ptr<Builder> in_memory(
    const Job& job, std::string_view name, std::uint64_t bytes_per_letter,
    const std::function<slp::Symbol(const Job&, std::span<std::uint32_t>)>& construct);

}  // namespace slpack::methods
