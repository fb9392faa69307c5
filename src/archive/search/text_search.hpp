#pragma once

#include <functional>

#include "archive/read/readers.hpp"
#include "archive/search/matcher.hpp"

namespace slpack::search {

/// What `search_text` draws for each reader.
std::uint64_t memory_for_each_reader();

/// Visits every occurrence in one of the archive's texts, in order, whatever records it spans. It may leave
/// out those that start at `end` or later.
///
/// Only passages and the ends of long copies are scanned. An occurrence that lies inside a copy is the image
/// of one in the copy's source (Kärkkäinen and Ukkonen, 1996), which has been found by then and is on a list.
/// So the work follows the number of factors and occurrences, and nothing needs sorting.
void search_text(archive::Readers& readers, const Matcher& matcher, TextPosition end,
                 const std::function<void(const Progress&)>& progress, const Visit& visit);

}  // namespace slpack::search
