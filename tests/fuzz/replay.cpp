// Stands in for libFuzzer: gives a target each file in the folders named.

#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>

#include "tests/fuzz/target.hpp"

int main(int argc, char** argv) {
  int inputs = 0;
  for (const char* folder : std::span(argv, argc).subspan(1)) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      if (!entry.is_regular_file()) continue;
      std::fprintf(stderr, "%s\n", entry.path().c_str());
      std::ostringstream input;
      input << std::ifstream(entry.path(), std::ios::binary).rdbuf();
      slpack::test::fuzz(input.str());
      ++inputs;
    }
  }
  return inputs != 0 ? 0 : 1;
}
