#pragma once

#include <functional>
#include <string>

#include "archive/lookup/name_lookup.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Reads a text file that names samples, one a line, and visits their numbers in its order, repeats included.
///
/// A line is first tried as it stands, as a sample's name or its file's; then without the blanks, the quotes
/// and the empty cells that editors and spreadsheets put around it. One that names no sample is passed over
/// if it is blank or starts with '#', and otherwise throws NotFound. A list that names no sample is an error.
void read_sample_list(Operation& operation, Cursor& cursor, NameLookup& names, const std::string& path,
                      const std::function<void(std::uint64_t)>& visit);

}  // namespace slpack::archive
