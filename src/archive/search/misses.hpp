#pragma once

#include "archive/search/hit_stream.hpp"
#include "archive/search/patterns.hpp"
#include "runtime/operation.hpp"

namespace slpack::search {

/// Warns of the patterns that are not sought in FASTA samples, and of the samples in which a sequence could
/// be missed because of how they are stored. Each cause gets one warning.
void warn_of_misses(Operation& operation, archive::OpenArchive& archive, Patterns& patterns,
                    const HitRules& rules, const SampleFilter& chosen);

/// Warns once of the samples that PCR passes over.
void warn_of_samples_without_bases(Operation& operation, archive::OpenArchive& archive,
                                   const SampleFilter& chosen);

}  // namespace slpack::search
