#pragma once

#include <optional>

#include "archive/parse/earlier_text.hpp"
#include "archive/parse/hidden_mask.hpp"
#include "archive/parse/window_bits.hpp"
#include "text/symbols/block.hpp"
#include "util/copy.hpp"

namespace slpack::parse {

inline std::int64_t place_of(TextPosition position) { return static_cast<std::int64_t>(position.value); }

/// Equal symbols along a diagonal, between two places on the axis of util/copy.hpp.
struct Match {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Diagonal diagonal = 0;

  [[nodiscard]] std::int64_t length() const { return end - begin; }
  /// The same match as the other strand sees it. Going forwards there is going backwards here.
  [[nodiscard]] Match mirrored() const { return {-end, -begin, -diagonal}; }
};

/// Compares a block of bases with the text before it, and with itself.
class Aligner {
 public:
  struct Extension {
    std::int64_t length;
    /// Bit i tells whether the base at `length + i` differs, or is out of reach.
    std::uint64_t mismatches;
  };
  struct Resumption {
    Match match;
    /// As in Extension, from the end of the match.
    std::uint64_t mismatches;
  };

  Aligner();

  /// A hidden base of the block matches any source.
  void start(const EarlierText& earlier, const symbols::Block& block,
             const symbols::HiddenBases& hidden = {});

  /// Where the text that runs on into the block, with no gap, starts.
  [[nodiscard]] std::int64_t unbroken_from() const {
    return earlier_end_ == place_of(block_.start) ? 0 : place_of(block_.start);
  }

  [[nodiscard]] const HiddenMask& hidden() const { return hidden_; }
  /// Gives the hidden bases of a copy's target the values of its source.
  void fill_hidden(const Copy& copy);

  /// Tells the processor that the source at a place will be compared soon.
  void prefetch(std::int64_t place) const {
    earlier_.history->will_read({static_cast<std::uint64_t>(place < 0 ? -1 - place : place)});
  }

  /// How far the bases from `place` on, up to `stop`, equal those `diagonal` away.
  Extension extend(std::int64_t place, std::int64_t stop, Diagonal diagonal);

  /// The first match worth a copy that starts within a few dozen bases of `place`, on `diagonal` or, with
  /// `indels`, a few bases off it.
  std::optional<Resumption> resume(std::int64_t place, std::int64_t stop, Diagonal diagonal, bool indels);

 private:
  /// How many places from `place` on lie on one strand of the text, and can be read.
  [[nodiscard]] std::int64_t room_at(std::int64_t place) const;
  /// Bases that are at hand.
  struct View {
    const std::uint8_t* packed;
    std::int64_t at;
  };
  /// For a place in the block, on either strand.
  [[nodiscard]] View target_at(std::int64_t place) const {
    if (place >= 0) return {block_.packed, place - place_of(block_.start)};
    return {other_strand_.data(), place + place_of(block_.end())};
  }
  /// It lasts until the next call.
  View source_at(std::int64_t place, std::int64_t count);
  struct Agreement {
    std::int64_t length;
    bool has_met_mismatch;
  };

  /// How many of `limit` bases are equal, as far as the source is spelled and so can be compared where it
  /// lies.
  [[nodiscard]] Agreement equal_in_place(std::int64_t place, Diagonal diagonal, std::int64_t limit) const;

  EarlierText earlier_;
  std::int64_t earlier_end_ = 0;
  symbols::Block block_;
  HiddenMask hidden_;
  /// The block's bases, for filling in the hidden ones.
  std::uint8_t* writable_ = nullptr;
  symbols::PackedBuffer source_;
  /// The reverse complement of the block, so that a source on the other strand need not be turned round.
  symbols::PackedBuffer other_strand_;
};

/// Bits saved by going on along a diagonal through the `mismatches` that follow a match, if bases not so
/// covered cost `rate` bits each.
float worth_of_going_on(std::uint64_t mismatches, float rate);

}  // namespace slpack::parse
