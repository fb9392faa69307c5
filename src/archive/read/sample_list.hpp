#pragma once

#include <functional>
#include <string>

#include "archive/read/cursor.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Reads a text file that names samples, one a line, and visits their numbers in its order, repeats included.
///
/// A line is first tried as it stands, as find_samples would; then without the blanks, the quotes and the
/// empty cells that editors and spreadsheets put around it. One that names no sample is passed over if it is
/// blank or starts with '#', and otherwise throws NotFound. A list that names no sample is an error.
///
/// A list of any length takes an eighth of the budget, and what its decoder needs. The cursor's cache must
/// leave that much free.
void read_sample_list(Operation& operation, Cursor& cursor, const std::string& path,
                      const std::function<void(std::uint64_t)>& visit);

}  // namespace slpack::archive
