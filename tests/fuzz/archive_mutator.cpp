// Changes an archive for libFuzzer in ways that get past its checksums.

#include <cstring>
#include <random>

#include "tests/support/forgery.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace slpack::test {
namespace {

using Random = std::mt19937_64;

template <typename Text>
void mutate(Text& text) {
  const std::size_t size = text.size();
  text.resize(size + 32);
  text.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(text.data()), size, text.size()));
}

/// Adds one amount to an extent in several pages, so that their tables may still agree.
void shift_extents(Forgery& forgery, Random& random) {
  const std::uint64_t size = std::uint64_t{1} << (random() % 2 == 0 ? random() % 3 : random() % 63);
  const std::uint64_t amount = random() % 3 == 0 ? 0 - size : size;
  for (std::uint64_t count = 1 + random() % 4; count != 0; --count) {
    archive::PendingPage& page = forgery.pages[random() % forgery.pages.size()];
    page.extents[random() % archive::info_of(page.table).extents] += amount;
  }
}

/// A page's kind follows from which of its columns are there, and which are empty.
void change_kind(archive::PendingPage& page, const archive::PendingPage& other, Random& random) {
  std::vector<ByteVector>& columns = page.columns;
  const std::uint64_t choice = random() % 4;
  if (choice == 0) {
    columns.pop_back();
  } else if (choice == 1) {
    columns[random() % columns.size()].clear();
  } else if (choice == 2 || other.columns.empty()) {
    mutate(columns.emplace_back());
  } else {
    columns.push_back(ByteVector(other.columns[random() % other.columns.size()]));
  }
}

/// Any change to an adaptive code changes all that it says from there on, so one near its end keeps the most.
void change_end(ByteVector& column, Random& random) {
  column.resize(column.size() - std::min<std::size_t>(column.size(), random() % 4));
  for (std::uint64_t count = random() % 8; count != 0; --count)
    column.push_back(static_cast<std::uint8_t>(random()));
}

std::string as_version_1(std::string bytes) {
  constexpr std::size_t kVersionOffset = 8;
  bytes[kVersionOffset] = 1;
  return mended(std::move(bytes));
}

void change_a_page(Forgery& forgery, Random& random) {
  const auto page = forgery.pages.begin() + static_cast<std::ptrdiff_t>(random() % forgery.pages.size());
  const std::uint64_t choice = random() % 16;
  if (choice == 0) {
    forgery.pages.erase(page);
  } else if (choice == 1) {
    forgery.pages.push_back(archive::PendingPage(*page));
  } else if (choice == 2) {
    std::swap(*page, forgery.pages[random() % forgery.pages.size()]);
  } else if (choice < 5 || page->columns.empty()) {
    shift_extents(forgery, random);
  } else if (choice == 5) {
    change_kind(*page, forgery.pages[random() % forgery.pages.size()], random);
  } else if (choice < 8) {
    change_end(page->columns[random() % page->columns.size()], random);
  } else {
    mutate(page->columns[random() % page->columns.size()]);
  }
}

std::string changed(std::string bytes, Random& random) {
  try {
    if (random() % 6 != 0) {
      Forgery forgery(bytes);
      if (random() % 5 == 0) forgery.trailer.method = std::string(1, static_cast<char>(random()));
      if (random() % 50 == 0) forgery.trailer.depth = random() % 256;
      if (random() % 10 != 0 && !forgery.pages.empty()) change_a_page(forgery, random);
      forgery.trailer.settings.clear();
      return random() % 16 == 0 ? as_version_1(forgery.bytes()) : forgery.bytes();
    }
  } catch (const std::runtime_error&) {
    // It does not come apart, so its bytes are changed as they are.
  }
  mutate(bytes);
  return mended(bytes);
}

}  // namespace
}  // namespace slpack::test

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  slpack::test::Random random(seed);
  const std::string bytes = slpack::test::changed({data, data + size}, random);
  return bytes.size() <= max_size ? bytes.copy(reinterpret_cast<char*>(data), max_size) : size;
}
