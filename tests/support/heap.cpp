// The sweeps open thousands of archives. If malloc gave their buffers back to the system each time, page
// faults would take most of the run.

#include <malloc.h>

namespace slpack::test {
namespace {

constexpr int kKept = 32 << 20;
[[maybe_unused]] const int kHeapIsKept =
    mallopt(M_MMAP_THRESHOLD, kKept) + mallopt(M_TRIM_THRESHOLD, 8 * kKept);

}  // namespace
}  // namespace slpack::test
