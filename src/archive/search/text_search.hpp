#pragma once

#include <functional>

#include "archive/read/readers.hpp"
#include "archive/search/matcher.hpp"

namespace slpack::search {

using Visit = std::function<void(const Occurrence&)>;

/// What `search_text` draws for each reader.
std::uint64_t memory_for_each_reader();

/// Visits every occurrence in one of the archive's texts, in order, whatever records it spans.
///
/// Only passages and the ends of long copies are scanned. An occurrence that lies inside a copy is the image
/// of one in the copy's source (Kärkkäinen and Ukkonen, 1996), which has been found by then and is on a list.
/// So the work follows the number of factors and occurrences, and nothing needs sorting.
void search_text(archive::Readers& readers, storage::Workspace& workspace, const Matcher& matcher,
                 std::uint64_t list_cache, const std::function<void(const Progress&)>& progress,
                 const Visit& visit);

/// Visits, in order and by their first residue, the occurrences that cover a letter which is no base. The
/// base text leaves those letters out or has arbitrary bases for them, so `search_text` cannot tell.
void search_other_letters(archive::Cursor& cursor, const Matcher& matcher, const Visit& visit);

}  // namespace slpack::search
