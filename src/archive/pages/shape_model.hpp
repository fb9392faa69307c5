#pragma once

#include <array>
#include <string>

#include "archive/pages/range_coder.hpp"
#include "text/fasta/side_streams.hpp"

namespace slpack::archive {

/// A layout row without its text.
struct RowShape {
  std::uint8_t kind = 0;
  std::uint64_t count = 0;
  std::uint64_t width = 0;
  std::string line_end;
};

/// Codes the shapes of a page's rows, each against the one before.
///
/// A count goes bit by bit from the top. A bit is predicted from the last count's bit, while the two agree,
/// which suits sorted contigs; and from what earlier counts that started alike had there, which suits lengths
/// that recur.
class ShapeModel {
 public:
  /// The decoder ignores `shape`. The result lasts until the next call.
  template <typename Coder>
  const RowShape& code(Coder& coder, const RowShape& shape) {
    repeated_ = coder.code(same_count_[repeated_ ? 1 : 0], shape.count == last_.count);
    if (!repeated_) last_.count = code_count(coder, shape.count);
    if (coder.code(same_form_, shape.kind == last_.kind && shape.width == last_.width &&
                                   shape.line_end == last_.line_end))
      return last_;
    last_.kind = static_cast<std::uint8_t>(kinds_[last_.kind].code(coder, shape.kind));
    last_.width = widths_.code(coder, shape.width);
    last_.line_end.resize(line_end_sizes_.code(coder, static_cast<unsigned>(shape.line_end.size())));
    for (std::size_t i = 0; i < last_.line_end.size(); ++i) {
      const auto byte = static_cast<std::uint8_t>(Coder::kDecodes ? 0 : shape.line_end[i]);
      last_.line_end[i] = static_cast<char>(line_end_bytes_.code(coder, byte));
    }
    return last_;
  }

 private:
  static constexpr unsigned kSlotBits = 16;
  static constexpr std::uint64_t kSlotMultiplier = 0x9E3779B97F4A7C15;
  /// A slot holds its last three bits at most, under a leading 1.
  static constexpr unsigned kHistories = 16;
  static constexpr unsigned kDepths = 12;
  static_assert(fasta::kMaxLineEnd == 15);

  template <typename Coder>
  std::uint64_t code_count(Coder& coder, std::uint64_t count) {
    const auto last_size = static_cast<unsigned>(std::bit_width(last_.count));
    const unsigned size = sizes_[last_size].code(coder, static_cast<unsigned>(std::bit_width(count)));
    if (size == 0) return 0;
    std::uint64_t top = 1;
    for (unsigned below = size - 1; below-- > 0;) {
      const bool agrees = last_.count >> (below + 1) == top;
      const std::uint64_t guide = agrees ? 1 + (last_.count >> below & 1) : 0;
      std::uint8_t& slot = slots_[((2 * top + 1) << below) * kSlotMultiplier >> (64 - kSlotBits)];
      const unsigned history = std::max<unsigned>(slot, 1);
      BitModel& model = bits_[std::min(size - 2 - below, kDepths - 1)][guide][history];
      const unsigned bit = coder.code(model, (count >> below & 1) != 0) ? 1 : 0;
      const unsigned longer = 2 * history + bit;
      slot = static_cast<std::uint8_t>(longer < kHistories ? longer
                                                           : kHistories / 2 + longer % (kHistories / 2));
      top = 2 * top + bit;
    }
    return top;
  }

  RowShape last_;
  bool repeated_ = false;
  std::array<BitModel, 2> same_count_;
  BitModel same_form_;
  std::array<SymbolModel<3>, 8> kinds_;
  NumberModel widths_;
  SymbolModel<4> line_end_sizes_;
  SymbolModel<8> line_end_bytes_;
  std::array<SymbolModel<6>, 64> sizes_;
  std::array<std::array<std::array<BitModel, kHistories>, 3>, kDepths> bits_;
  std::array<std::uint8_t, std::size_t{1} << kSlotBits> slots_{};
};

}  // namespace slpack::archive
