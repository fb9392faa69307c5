// The runtime binds in its constructor, which runs before any of ours, and it keeps no record of the
// processors that it took away. A shared library has one way to run earlier: the loader calls the resolver of
// an indirect function while it relocates, before all constructors.

#include "storage/openmp_binding.hpp"

#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>
#include <initializer_list>

#ifdef __GLIBC__

// A resolver runs before the sanitizers have started, too.
#ifdef __clang__
#define SLPACK_UNINSTRUMENTED                       \
  __attribute__((disable_sanitizer_instrumentation, \
                 no_sanitize("address", "thread", "undefined", "coverage")))
#else
#define SLPACK_UNINSTRUMENTED __attribute__((no_sanitize("address", "thread", "undefined")))
#endif

namespace {

/// Room for the 8,192 processors that Linux allows.
cpu_set_t processors_at_load[8192 / CPU_SETSIZE];
bool knows_processors_at_load;

/// Pointers in data are relocated before resolvers run. The table that plain calls go through may not be.
long (*const volatile kSystemCall)(long, ...) = syscall;

void restore_processors_at_load() {
  if (knows_processors_at_load) sched_setaffinity(0, sizeof processors_at_load, processors_at_load);
}

}  // namespace

extern "C" {

[[gnu::visibility("hidden")]] SLPACK_UNINSTRUMENTED void (*slpack_note_processors())() {
  if (!knows_processors_at_load) {
    knows_processors_at_load =
        kSystemCall(SYS_sched_getaffinity, 0, sizeof processors_at_load, processors_at_load) > 0;
  }
  return restore_processors_at_load;
}

[[gnu::visibility("hidden"), gnu::ifunc("slpack_note_processors")]] void slpack_restore_processors();
}

#endif

namespace slpack::storage {

void undo_openmp_binding() {
#ifdef __GLIBC__
  for (const char* variable : {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY"}) {
    if (std::getenv(variable) != nullptr) return slpack_restore_processors();
  }
#endif
}

}  // namespace slpack::storage
