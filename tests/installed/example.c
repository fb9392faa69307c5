/* Prints the start of a region. Usage: example ARCHIVE REGION */

#include <stdio.h>

#include <slpack/slpack.h>

int main(int argc, char** argv) {
  slpack_archive* archive = NULL;
  char letters[101];
  uint64_t length = 0;
  if (argc != 3) return 2;
  const int failed = slpack_open(argv[1], 0, &archive) != SLPACK_OK ||
                     slpack_fetch(archive, argv[2], 0, letters, sizeof letters, &length) != SLPACK_OK;
  puts(failed ? slpack_last_error() : letters);
  slpack_close(archive);
  return failed ? 2 : 0;
}
