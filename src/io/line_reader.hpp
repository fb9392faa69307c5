#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/input_stream.hpp"

namespace slpack::io {

/// The lines of a text file that a person made: a config, a list of files, regions or patterns.
///
/// The file may be compressed. Lines end in LF, CRLF or CR, and are not trimmed. A byte-order mark is
/// dropped, and UTF-16 becomes UTF-8. All other bytes pass unchanged, because a file name need not be UTF-8.
class LineReader {
 public:
  /// A longer line is an error.
  static constexpr std::size_t kMaxLineBytes = kMiB;

  /// `decoder_memory` is as for InputStream.
  LineReader(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory);

  /// Puts the next line, less its ending, into `line`. False at the end of the file.
  bool next(std::string& line);

  /// Of the line last read, counted from 1.
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  [[nodiscard]] const std::string& name() const { return input_.name(); }

  /// Throws an Error that gives the file, the line last read and `cause`.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  enum class Encoding { kBytes, kUtf16Little, kUtf16Big };

  [[nodiscard]] Encoding detect_encoding() const;
  std::optional<std::uint8_t> next_byte();
  /// A byte, or two of them in UTF-16.
  std::optional<char32_t> next_unit();
  void append_utf16(char32_t unit, std::string& line);

  InputStream input_;
  std::vector<std::uint8_t> buffer_;
  Bytes unread_;
  Encoding encoding_;
  std::uint64_t line_number_ = 0;
  bool after_carriage_return_ = false;
};

}  // namespace slpack::io
