#pragma once

#include <memory>

#include "archive/container/page_reader.hpp"
#include "archive/read/kept_text.hpp"
#include "text/symbols/packed.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// One of an archive's two texts, the bases or the plain bytes, whatever its payload. For one thread.
class Text {
 public:
  virtual ~Text() = default;

  [[nodiscard]] virtual std::uint64_t size() const = 0;

  /// Writes the symbols [from, from + count) from the start of `packed`. Returns whether they took so much
  /// work that they are worth keeping.
  virtual bool read(TextPosition from, std::uint64_t count, std::uint8_t* packed) = 0;

  /// Writes a range, or its reverse complement, from symbol `at` of `packed` on, and changes no other symbol.
  virtual void read_into(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                         std::uint64_t at) = 0;

  /// Adds some of the copies from `from` on, in order, and returns where to go on. The first call is from 0.
  virtual TextPosition list_copies(TextPosition from, std::vector<Copy>& copies) = 0;

  /// Lets reads draw on `kept`, which may be null.
  void use(const KeptText* kept) { kept_ = kept; }

 protected:
  const KeptText* kept_ = nullptr;
};

/// `pages` must outlive the text.
std::unique_ptr<Text> open_text(PageReader& pages, symbols::Alphabet alphabet);

}  // namespace slpack::archive
