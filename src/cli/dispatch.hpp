#pragma once

#include "cli/command.hpp"
#include "cli/flags.hpp"

namespace slpack::cli {

/// Runs the command that `arguments` name; they exclude the program's own name. Reports failure by throwing.
ExitStatus dispatch(Flags::Arguments arguments);

}  // namespace slpack::cli
