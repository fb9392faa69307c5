#pragma once

#include <vector>

#include "archive/restore/restore.hpp"

namespace slpack::archive {

std::vector<SampleRange> in_archive_order(std::span<const SampleRange> ranges);

/// As `restore`, for ranges in any order that do not overlap. Where each small sample would cost pages of
/// names that the buffer pool cannot keep, they are decoded in the archive's order, and wait in scratch for
/// their turn.
std::uint64_t restore_scattered(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                                const std::function<void(const Progress&)>& progress);

}  // namespace slpack::archive
