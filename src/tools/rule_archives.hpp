#pragma once

#include "runtime/operation.hpp"
#include "slpack/generate.hpp"
#include "slpack/grammar.hpp"

namespace slpack::tools {

// Archives that are written from rules, and not from files. slpack/generate.hpp and slpack/grammar.hpp say
// what each holds.

Stats generate_archive(Operation& operation, const GenerateRequest& request, const std::string& archive);
Stats import_grammar(Operation& operation, const std::string& file, const std::string& archive);
Stats balance_grammar(Operation& operation, const std::string& archive, const std::string& output,
                      Paths paths);

}  // namespace slpack::tools
