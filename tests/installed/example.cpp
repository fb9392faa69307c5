// Compresses a FASTA file, reads a region of it and searches it. Usage: example FASTA ARCHIVE REGION PATTERN

#include <iostream>

#include <slpack/archive.hpp>
#include <slpack/config.hpp>
#include <slpack/error.hpp>

int main(int argc, char** argv) try {
  if (argc != 5) return 2;
  slpack::CompressOptions options;
  slpack::set_setting(options.settings, "general.memory", "128M");
  slpack::compress({.files = {argv[1]}}, argv[2], options);

  const slpack::Archive archive(argv[2], options);
  std::cout << archive.read(archive.find_region(argv[3])) << '\n';
  archive.search({.patterns = {argv[4]}, .on_hit = [](const slpack::Hit& hit) {
                    std::cout << hit.record << ' ' << hit.begin << '\n';
                  }});
} catch (const slpack::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
