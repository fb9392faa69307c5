#pragma once

#include "archive/container/columns.hpp"
#include "archive/write/input_list.hpp"

namespace slpack::api {

/// Writes a whole archive of the inputs to `file`, by the method named.
Stats write_archive(Context& context, InputList& inputs, const std::string& method, bool best,
                    storage::File& file);

/// Reads the inputs on this thread, after the samples of `trailer`, and returns their bytes. Bases come as
/// letters.
std::uint64_t read_letters(Context& context, InputList& inputs, const archive::Trailer& trailer,
                           const std::function<void(archive::Outbox&)>& on_pages,
                           const std::function<void(symbols::Alphabet, Bytes)>& on_letters);

}  // namespace slpack::api
