#pragma once

// Grammars as text, one rule on a line:
//
//   X1 = 'a' 'b'
//   X2 = X1 ^ 5        # a run
//   X3 = X2 '\x00' X1  # the last rule is the start

#include <array>
#include <functional>
#include <string>
#include <string_view>

#include "grammar/slp/slp.hpp"

namespace slpack::slp {

/// Writes the rules that `root` reaches, each after its parts.
void write_notation(Slp& slp, Symbol root, const std::function<void(std::string_view)>& write);

/// Reads rules in any order, with any number of symbols on the right. A name has up to 16 letters, digits and
/// underscores, and "->" may stand for "=". Every failure is an Error that gives the cause.
class NotationReader {
 public:
  explicit NotationReader(Slp& slp);

  void add_line(std::string_view line, std::uint64_t number);
  /// Refuses undefined rules, cycles and lengths that overflow, with the number of the line.
  Symbol finish();

 private:
  struct Name {
    std::array<std::uint64_t, 2> letters;
    /// Where it is defined, or until then where it was first used.
    std::uint64_t line;
    /// Its right side, in `symbols_`. Empty until it is defined.
    std::uint64_t begin;
    std::uint64_t end;
    /// For a run.
    std::uint64_t count;
    /// How far its right side has been resolved, once it is on the stack.
    std::uint64_t next;
    Symbol symbol;
  };

  std::uint64_t take_name(std::string_view& text, std::uint64_t line);
  void resolve(std::uint64_t name);
  [[noreturn]] void fail(std::uint64_t name, std::string_view cause);

  Slp& slp_;
  storage::PagedTable<storage::KeyedEntry<std::uint64_t>> numbers_;
  storage::PagedArray<Name> names_;
  /// A letter, or kLetters plus the number of a name.
  storage::PagedArray<std::uint64_t> symbols_;
  storage::PagedArray<std::uint64_t> stack_;
  std::uint64_t last_defined_ = 0;
};

}  // namespace slpack::slp
