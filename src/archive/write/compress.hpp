#pragma once

#include "archive/container/columns.hpp"
#include "archive/inputs/input_list.hpp"

namespace slpack::archive {

/// Checks the inputs, and writes their archive to `path`.
Stats compress(Operation& operation, const Inputs& inputs, const std::string& path, const std::string& method,
               bool best);

/// Writes a whole archive of the inputs to `file`, by the method named.
Stats write_archive(Operation& operation, InputList& inputs, const std::string& method, bool best,
                    storage::File& file);

/// Reads the inputs on this thread, after the samples of `trailer`, and counts them. Bases come as
/// letters.
Stats read_letters(Operation& operation, InputList& inputs, const Trailer& trailer,
                   const std::function<void(Outbox&)>& on_pages,
                   const std::function<void(symbols::Alphabet, Bytes)>& on_letters);

}  // namespace slpack::archive
