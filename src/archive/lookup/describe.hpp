#pragma once

#include "archive/container/container.hpp"
#include "slpack/archive.hpp"

namespace slpack::archive {

/// What `slpack info` prints. It reads no page.
ArchiveInfo describe(const Container& container);

}  // namespace slpack::archive
