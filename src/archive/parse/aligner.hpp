#pragma once

#include <optional>

#include "grammar/trees/history.hpp"
#include "text/symbols/block.hpp"
#include "util/copy.hpp"

namespace slpack::parse {

/// Equal symbols along a diagonal, between two places on the axis of util/copy.hpp.
struct Match {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Diagonal diagonal = 0;

  [[nodiscard]] std::int64_t length() const { return end - begin; }
  /// The same match as the other strand sees it. Going forwards there is going backwards here.
  [[nodiscard]] Match mirrored() const { return {-end, -begin, -diagonal}; }
};

/// Compares the block being parsed with the text before it, which it reads through the grammar.
class Aligner {
 public:
  /// Bases looked at after a mismatch: one for each bit of a word.
  static constexpr std::int64_t kWindow = 64;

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

  explicit Aligner(grammar::History& history);

  /// The block follows the history.
  /// A hidden base of it matches any source.
  void start(const symbols::Block& block, const symbols::HiddenBases& hidden = {}) {
    block_ = block;
    hidden_ = hidden;
  }

  [[nodiscard]] bool has_hidden() const { return hidden_.mask != nullptr; }
  /// Bit i tells whether the base at `place + i` is hidden. `place` is in the block, on either strand.
  [[nodiscard]] std::uint64_t hidden_at(std::int64_t place) const;
  /// The first hidden bases in a row from `from` on, before `stop`. Empty, at `stop`, if there are none.
  [[nodiscard]] Match next_hidden(std::int64_t from, std::int64_t stop) const;
  /// Gives the hidden bases of a copy's target the values of its source.
  void fill_hidden(const Copy& copy);

  /// How far the bases from `place` on, up to `stop`, equal those `diagonal` away.
  Extension extend(std::int64_t place, std::int64_t stop, Diagonal diagonal);

  /// The first match worth a copy that starts within a few dozen bases of `place`, on `diagonal` or, with
  /// `indels`, a few bases off it.
  std::optional<Resumption> resume(std::int64_t place, std::int64_t stop, Diagonal diagonal, bool indels);

  /// How many bytes from `target` on, up to `limit`, equal those from `source` on; or those before,
  /// backwards.
  std::uint64_t extend_bytes(TextPosition target, TextPosition source, std::uint64_t limit, bool backwards);

 private:
  /// How many places from `place` on lie on one strand of the text.
  [[nodiscard]] std::int64_t room_at(std::int64_t place) const;
  void read(TextPosition from, std::uint64_t count, bool reversed, symbols::Alphabet alphabet,
            std::uint8_t* out);
  /// Bases that are at hand, in the block or in `buffer`.
  struct View {
    const std::uint8_t* packed;
    std::int64_t at;
  };
  View view(std::int64_t place, std::int64_t count, symbols::PackedBuffer& buffer);

  grammar::History& history_;
  symbols::Block block_;
  symbols::HiddenBases hidden_;
  symbols::PackedBuffer source_;
  symbols::PackedBuffer target_;
};

/// Bits saved by going on along a diagonal through the `mismatches` that follow a match, if bases not so
/// covered cost `rate` bits each.
float worth_of_going_on(std::uint64_t mismatches, float rate);

}  // namespace slpack::parse
