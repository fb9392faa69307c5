#pragma once

#include <algorithm>
#include <functional>

#include "queries/work.hpp"
#include "util/serial.hpp"
#include "util/units.hpp"

namespace slpack::queries {

/// All that a scan needs of a text.
struct ReadableText {
  std::uint64_t length;
  std::function<void(std::uint64_t from, MutableBytes letters)> read;
};

/// A text's letters, a part at a time.
class LetterStream {
 public:
  LetterStream(const ReadableText& text, Work& work, std::uint64_t from = 0)
      : text_(text), work_(work), done_(from) {}

  /// Empty at the end. Two texts come in parts of the same sizes.
  Bytes next() {
    work_.add(part_.size() / kLettersInStep);
    part_.resize(std::min(text_.length - done_, 256 * kKiB));
    text_.read(done_, part_);
    done_ += part_.size();
    return part_;
  }

 private:
  const ReadableText& text_;
  Work& work_;
  ByteVector part_;
  std::uint64_t done_;
};

}  // namespace slpack::queries
