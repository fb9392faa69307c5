#pragma once

#include <array>
#include <atomic>
#include <exception>
#include <mutex>
#include <span>

#include "archive/parse/spelled_pages.hpp"
#include "grammar/trees/history.hpp"

namespace slpack::parse {

/// The history of the bases, for threads that read it while one adds to it. They take turns at the grammar,
/// which is for one thread, and so go to it only for what the spelled pages lack.
class SharedHistory {
 public:
  /// `literals` is the cache of the history's literal store.
  SharedHistory(grammar::History& history, storage::PageCache& literals, SpelledPages& pages)
      : history_(history), literals_(literals), pages_(pages) {}

  /// As History::read.
  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);
  /// The page that holds a base, if it is spelled already.
  [[nodiscard]] const std::uint8_t* page_at(TextPosition position) {
    return pages_.find(position.value / SpelledPages::kPageBases);
  }

  /// Whether reads have been waiting for the disk, so that `will_need` is worth its time.
  [[nodiscard]] bool is_on_disk() const { return is_on_disk_.load(std::memory_order_relaxed); }
  /// Starts to fetch the text at positions that will be read soon. Requests are cheaper in bursts.
  void will_need(std::span<const TextPosition> positions);

  /// Keeps the whole pages of a block whose bases are final, so that they need not be spelled.
  void keep(const symbols::Block& block);
  /// As History::append_block.
  void append(const symbols::Block& block, std::span<const Copy> copies);

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct ReadPage {
    std::uint64_t page = 0;
    unsigned reads = 0;
    std::uint64_t last_read = 0;
  };

  Lock take_turn();
  /// For a range within one page.
  void read_unspelled(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                      std::uint64_t at);
  /// Whether the page so far behind this one has just been spelled, as it is when a match has led here.
  bool has_come_through(std::uint64_t page, std::uint64_t distance, bool backwards);
  bool is_worth_spelling(std::uint64_t page, std::uint64_t count, bool backwards);
  void read_grammar(Lock& lock, TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                    std::uint64_t at);
  void read_ahead(std::uint64_t page, bool backwards);
  /// Starts to read the literals of a range, as far as it lies in the history.
  storage::Arrivals ask_for(TextPosition from, std::uint64_t count);

  grammar::History& history_;
  storage::PageCache& literals_;
  SpelledPages& pages_;
  std::atomic<bool> is_on_disk_ = false;
  std::mutex mutex_;
  /// An append that fails leaves the grammar broken, so every later turn throws its error.
  std::exception_ptr failure_;
  /// Pages that were looked for in the grammar lately.
  std::array<ReadPage, 1024> read_pages_;
  std::uint64_t reads_ = 0;
};

}  // namespace slpack::parse
