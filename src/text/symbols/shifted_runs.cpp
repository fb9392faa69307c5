#include "text/symbols/kernels.hpp"

namespace slpack::symbols {

bool has_shifted_run(const std::uint8_t* source, std::int64_t source_at, const std::uint8_t* target,
                     std::int64_t target_at) {
  return fastest_kernels().has_shifted_run(source, source_at, target, target_at);
}

}  // namespace slpack::symbols
