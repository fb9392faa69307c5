#include "archive/read/text.hpp"

#include "archive/read/copy_text.hpp"

namespace slpack::archive {

std::unique_ptr<Text> open_text(PageReader& pages, symbols::Alphabet alphabet) {
  return std::make_unique<CopyText>(pages, alphabet);
}

}  // namespace slpack::archive
