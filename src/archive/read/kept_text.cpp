#include "archive/read/kept_text.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// Draws enough for the first `bytes` of a LazyMemory to be resident.
bool cover(storage::Reservation& reservation, const storage::LazyMemory& memory, std::uint64_t bytes) {
  if (bytes > memory.size()) return false;
  const std::uint64_t step =
      bytes > storage::LazyMemory::kHugePage ? storage::LazyMemory::kHugePage : 64 * kKiB;
  const std::uint64_t resident = divide_up(bytes, step) * step;
  return resident <= reservation.bytes() || reservation.try_grow(resident - reservation.bytes());
}

}  // namespace

KeptText::KeptText(storage::Workspace& workspace, symbols::Alphabet alphabet, std::uint64_t memory_limit)
    : workspace_(workspace),
      alphabet_(alphabet),
      piece_reservation_(workspace.budget),
      piece_memory_(memory_limit / 8),
      text_reservation_(workspace.budget),
      text_memory_(memory_limit - memory_limit / 8) {}

void KeptText::add(const symbols::Block& block) {
  const std::size_t count = piece_count_.load();
  if (block.size == 0 || (count != 0 && block.start < pieces()[count - 1].end)) return;
  if (!cover(piece_reservation_, piece_memory_, (count + 1) * sizeof(Piece))) return;

  const Bytes bytes(block.packed, symbols::packed_size(alphabet_, block.size));
  // The gap keeps readers that run past one piece away from the writer of the next.
  const std::uint64_t room = bytes.size() + symbols::kSlack;
  Piece piece{block.start, block.end()};
  // The last of the budget is left for the list of pieces.
  piece.in_memory = workspace_.budget.available() > 2 * storage::LazyMemory::kHugePage &&
                    cover(text_reservation_, text_memory_, memory_used_ + room);
  if (piece.in_memory) {
    piece.offset = memory_used_;
    std::copy(bytes.begin(), bytes.end(), text_memory_.data() + memory_used_);
    memory_used_ += room;
  } else {
    if (!scratch_) scratch_ = workspace_.files.create_scratch(workspace_.scratch_folder, false);
    piece.offset = scratch_used_;
    scratch_->write_at(FileOffset{scratch_used_}, bytes);
    scratch_used_ += bytes.size();
  }
  pieces()[count] = piece;
  piece_count_.store(count + 1);
}

const KeptText::Piece* KeptText::piece_after(TextPosition position) const {
  const Piece* end = pieces() + piece_count_.load(std::memory_order_acquire);
  const Piece* found = std::partition_point(static_cast<const Piece*>(pieces()), end,
                                            [&](const Piece& piece) { return piece.end <= position; });
  return found != end ? found : nullptr;
}

void KeptText::read(const Piece& piece, TextPosition from, std::uint64_t count, bool reversed,
                    std::uint8_t* packed, std::uint64_t at, symbols::PackedBuffer& buffer) const {
  std::uint64_t first = symbols::in_bases(alphabet_, from - piece.begin);
  const std::uint64_t bases = symbols::in_bases(alphabet_, count);
  const std::uint8_t* source = nullptr;
  if (piece.in_memory) {
    source = text_memory_.data() + piece.offset;
  } else {
    const std::uint64_t size = divide_up(first % 4 + bases, 4);
    buffer.grow_to(size);
    scratch_->read_at(FileOffset{piece.offset + first / 4}, {buffer.data(), size});
    source = buffer.data();
    first %= 4;
  }
  symbols::copy_bases(source, first, bases, reversed, packed, symbols::in_bases(alphabet_, at));
}

}  // namespace slpack::archive
