#include "archive/pages/header_coder.hpp"

#include <algorithm>

#include "text/fasta/side_streams.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint8_t kLength = 0x02;
/// Plus the index of the number in the last header.
constexpr std::uint8_t kSuccessor = 0x10;
constexpr std::uint8_t kLastMark = 0x17;
/// Shorter numbers match by chance, and their marks would break up repeats.
constexpr std::size_t kLeastMarkedDigits = 2;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_mark(std::uint8_t byte) { return byte <= kLength || (byte >= kSuccessor && byte <= kLastMark); }

std::string_view digits_at(std::string_view text, std::size_t at) {
  std::size_t end = at;
  while (end < text.size() && is_digit(text[end])) ++end;
  return text.substr(at, end - at);
}

void add_one(std::string& digits) {
  for (std::size_t i = digits.size(); i-- > 0; digits[i] = '0') {
    if (digits[i] != '9') {
      ++digits[i];
      return;
    }
  }
  digits.insert(digits.begin(), '1');
}

}  // namespace

void HeaderCoder::encode(std::string_view text, std::uint64_t residues, bool is_header, ByteVector& out) {
  const std::string length = std::to_string(residues);
  std::size_t index = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (!is_digit(text[at])) {
      const auto byte = static_cast<std::uint8_t>(text[at++]);
      if (is_mark(byte)) out.push_back(kEscape);
      out.push_back(byte);
      continue;
    }
    const std::string_view digits = digits_at(text, at);
    if (digits.size() >= kLeastMarkedDigits && index < kCounters && digits == successors_[index]) {
      out.push_back(static_cast<std::uint8_t>(kSuccessor + index));
    } else if (digits.size() >= kLeastMarkedDigits && digits == length) {
      out.push_back(kLength);
    } else {
      put_bytes(out, bytes_of(digits));
    }
    at += digits.size();
    ++index;
  }
  out.push_back(kEnd);
  if (is_header) remember_numbers(text);
}

void HeaderCoder::decode(ByteReader& in, std::uint64_t residues, bool is_header, std::string& out) {
  const std::size_t start = out.size();
  for (;;) {
    const Bytes rest = in.rest();
    out += text_of(in.bytes(std::find_if(rest.begin(), rest.end(), is_mark) - rest.begin()));
    require(out.size() - start <= fasta::kMaxStretchText, "a stretch's text is too long");
    const std::uint8_t mark = in.byte();
    if (mark == kEnd) break;
    if (mark == kEscape) {
      out += static_cast<char>(in.byte());
    } else if (mark == kLength) {
      out += std::to_string(residues);
    } else {
      out += successors_[mark - kSuccessor];
    }
  }
  if (is_header) remember_numbers(std::string_view(out).substr(start));
}

void HeaderCoder::remember_numbers(std::string_view header) {
  std::size_t at = 0;
  for (std::string& successor : successors_) {
    while (at < header.size() && !is_digit(header[at])) ++at;
    successor = digits_at(header, at);
    at += successor.size();
    if (!successor.empty()) add_one(successor);
  }
}

}  // namespace slpack::archive
