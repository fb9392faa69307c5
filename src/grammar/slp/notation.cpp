#include "grammar/slp/notation.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstring>

#include "grammar/slp/walk.hpp"
#include "slpack/error.hpp"

namespace slpack::slp {
namespace {

constexpr std::string_view kNameLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
/// In a name's `symbol`, while its parts are being made.
constexpr Symbol kUnderWay = kEmpty - 1;

std::string spell(Symbol symbol) {
  if (!is_letter(symbol)) return fmt::format("X{}", symbol - kLetters + 1);
  const bool is_plain = symbol >= ' ' && symbol < 0x7F && symbol != '\'' && symbol != '\\';
  return is_plain ? fmt::format("'{}'", static_cast<char>(symbol)) : fmt::format("'\\x{:02X}'", symbol);
}

/// Skips blanks, and a comment. Returns whether anything is left.
bool has_more(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  if (text.starts_with('#')) text = {};
  return !text.empty();
}

bool take(std::string_view& text, std::string_view token) {
  if (!has_more(text) || !text.starts_with(token)) return false;
  text.remove_prefix(token.size());
  return true;
}

Symbol take_letter(std::string_view& text) {
  unsigned letter = 0;
  std::size_t size = 0;
  if (text.starts_with("'\\x") && text.size() >= 6 &&
      std::from_chars(&text[3], &text[5], letter, 16).ptr == &text[5]) {
    size = 6;
  } else if (text.size() >= 3 && text[1] != '\\') {
    letter = static_cast<std::uint8_t>(text[1]);
    size = 3;
  }
  if (size == 0 || text[size - 1] != '\'')
    throw Error("a letter is one byte in quotes, such as 'a' or '\\x0A'");
  text.remove_prefix(size);
  return letter;
}

std::uint64_t take_count(std::string_view& text) {
  std::uint64_t count = 0;
  has_more(text);
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error == std::errc::result_out_of_range) throw Error("a length overflows: the count is too large");
  if (error != std::errc() || count == 0) throw Error("a run needs a count of at least 1");
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return count;
}

}  // namespace

void write_notation(Slp& slp, Symbol root, const std::function<void(std::string_view)>& write) {
  if (root == kEmpty) return;
  if (is_letter(root)) {
    write("X1 = " + spell(root) + "\n");
    return;
  }
  storage::PagedArray<Symbol> stack(slp.workspace());
  Symbol next = kLetters;
  const auto inner = [&](const Rule& rule) {
    const std::string last = spell(stack.pop_back());
    const std::string right =
        rule.is_run ? fmt::format("{} ^ {}", last, rule.right) : spell(stack.pop_back()) + " " + last;
    write(fmt::format("{} = {}\n", spell(next), right));
    stack.push_back(next++);
  };
  walk_partial_parse_tree(
      slp, root, [&](Symbol symbol) { stack.push_back(symbol); }, inner);
}

NotationReader::NotationReader(Slp& slp)
    : slp_(slp),
      numbers_(slp.workspace()),
      names_(slp.workspace()),
      symbols_(slp.workspace()),
      stack_(slp.workspace()) {}

std::uint64_t NotationReader::take_name(std::string_view& text, std::uint64_t line) {
  const std::string_view name = text.substr(0, text.find_first_not_of(kNameLetters));
  std::array<std::uint64_t, 2> letters{};
  if (name.empty()) throw Error(fmt::format("expected a name or a letter in quotes at '{:.20}'", text));
  if (name.size() > sizeof letters)
    throw Error(fmt::format("the name {:.20} has more than 16 characters", name));
  text.remove_prefix(name.size());
  std::memcpy(letters.data(), name.data(), name.size());
  if (const auto known = numbers_.find({letters[0], letters[1]}); !known.empty()) return known.value;
  numbers_.insert({letters[0], letters[1], names_.size(), true});
  names_.push_back({.letters = letters, .line = line, .symbol = kEmpty});
  return names_.size() - 1;
}

void NotationReader::add_line(std::string_view line, std::uint64_t number) {
  if (!has_more(line)) return;
  const std::uint64_t defined = take_name(line, number);
  if (!take(line, "=") && !take(line, "->")) throw Error("expected '=' after the rule's name");
  Name name = names_.get(defined);
  if (name.end != 0) throw Error(fmt::format("the rule is defined on line {} already", name.line));
  name.line = number;
  name.begin = symbols_.size();
  while (has_more(line) && !line.starts_with('^')) {
    symbols_.push_back(line.starts_with('\'') ? take_letter(line) : kLetters + take_name(line, number));
  }
  name.end = symbols_.size();
  if (name.begin == name.end) throw Error("the rule has nothing on its right side");
  name.count = take(line, "^") ? take_count(line) : 1;
  if (has_more(line) || (name.count != 1 && name.end - name.begin != 1))
    throw Error("a run is one symbol, '^' and a count");
  names_.set(defined, name);
  last_defined_ = defined;
}

Symbol NotationReader::finish() {
  if (names_.size() == 0) return kEmpty;
  for (std::uint64_t name = 0; name < names_.size(); ++name) resolve(name);
  return names_.get(last_defined_).symbol;
}

void NotationReader::resolve(std::uint64_t name) {
  const auto open = [this](std::uint64_t number) {
    const Name state = names_.get(number);
    if (state.symbol == kUnderWay) fail(number, "is part of a cycle");
    if (state.end == 0) fail(number, "is undefined");
    if (state.symbol != kEmpty) return;
    names_.edit(number).symbol = kUnderWay;
    names_.edit(number).next = state.begin;
    stack_.push_back(number);
  };
  for (open(name); stack_.size() != 0;) {
    const std::uint64_t top = stack_.get(stack_.size() - 1);
    const Name state = names_.get(top);
    if (state.next != state.end) {
      ++names_.edit(top).next;
      if (const std::uint64_t part = symbols_.get(state.next); !is_letter(part)) open(part - kLetters);
      continue;
    }
    const auto symbol_at = [this](std::uint64_t i) {
      const std::uint64_t part = symbols_.get(i);
      return is_letter(part) ? part : names_.get(part - kLetters).symbol;
    };
    std::uint64_t length = 0;
    for (std::uint64_t i = state.begin; i < state.end && length <= kMaxLength; ++i)
      length += slp_.length(symbol_at(i));
    if (length > kMaxLength / state.count) fail(top, "has a length that overflows: 2^63 letters or more");
    Sequence sequence(slp_);
    for (std::uint64_t i = state.begin; i < state.end; ++i) sequence.add(symbol_at(i));
    const Symbol symbol = slp_.run(sequence.finish(), state.count);
    names_.edit(stack_.pop_back()).symbol = symbol;
  }
}

void NotationReader::fail(std::uint64_t name, std::string_view cause) {
  const Name state = names_.get(name);
  const std::string_view padded(reinterpret_cast<const char*>(state.letters.data()), sizeof state.letters);
  throw Error(fmt::format("line {}: rule {} {}", state.line, padded.substr(0, padded.find('\0')), cause));
}

}  // namespace slpack::slp
