#pragma once

#include <string>

#include "slpack/error.hpp"

namespace slpack::test {

/// The message of the Error that `call` throws, or "no error".
template <typename Call>
std::string error_of(const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace slpack::test
