#include "archive/write/earlier_archive.hpp"

#include <thread>
#include "archive/read/outline.hpp"
#include "grammar/trees/literal_store.hpp"

namespace slpack::archive {

EarlierArchive::EarlierArchive(Operation& operation, const Container& container, unsigned threads)
    : container_(container),
      readers_(container, operation.workspace(),
               {threads, memory(operation.budget().total()), Outline::kMemory}),
      in_use_(readers_.size()),
      outlines_(operation.budget(), readers_.size() * Outline::kMemory, "reading " + container.name()) {
  const std::uint64_t packed = divide_up(text_size(container.trailer(), symbols::Alphabet::kBases), 4) +
                               text_size(container.trailer(), symbols::Alphabet::kBytes);
  if (packed >= grammar::LiteralStore::kMaxAdopted / 4) {
    throw Error(container.name(),
                "holds 2^45 bases or 8 TiB of other bytes, and is too large to append to or merge");
  }
}

void EarlierArchive::read_into(symbols::Alphabet alphabet, TextPosition from, std::uint64_t count,
                               bool reversed, std::uint8_t* packed, std::uint64_t at) {
  // A thread goes back to the reader that it had, whose pins are in its processor's cache.
  thread_local unsigned last = 0;
  std::unique_lock lock(in_use_[last %= readers_.size()], std::try_to_lock);
  // Most reads are much shorter than it takes to wake a thread.
  constexpr unsigned kRounds = 100;
  for (unsigned tries = 1; !lock && tries < kRounds * readers_.size(); ++tries) {
    if (tries % readers_.size() == 0) std::this_thread::yield();
    last = (last + 1) % readers_.size();
    lock = std::unique_lock(in_use_[last], std::try_to_lock);
  }
  if (!lock) lock.lock();
  container_.guard([&] { readers_[last].text(alphabet).read_into(from, count, reversed, packed, at); });
}

void EarlierArchive::check_pages() {
  ByteVector buffer;
  container().guard([&] {
    for (const Table table : kAllTables)
      readers()[0].pages.for_each(table, [&](const PageRef& page) { container().read(page, buffer); });
  });
}

}  // namespace slpack::archive
