#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace slpack::cli {

/// The flags and operands of one command line, each bound to a variable that must outlive the parse. `names`
/// is like "-o,--output". Misuse by the user throws an Error.
class Flags {
 public:
  using Arguments = std::vector<std::string>;
  enum class Need { kRequired, kOptional };

  Flags();
  Flags(const Flags&) = delete;
  Flags& operator=(const Flags&) = delete;
  ~Flags();

  /// Lists the flags declared from now on under this heading in the help.
  void heading(const std::string& title);

  void flag(const std::string& names, bool& is_given, const std::string& help);
  /// The value may not be empty, so an empty variable means that it was not given. The last one given wins.
  void option(const std::string& names, const std::string& value_name, std::string& value,
              const std::string& help);
  void option(const std::string& names, const std::string& value_name, std::uint64_t& value,
              const std::string& help);
  /// Collects every value given.
  void option(const std::string& names, const std::string& value_name, Arguments& values,
              const std::string& help);

  /// Operands are filled in the order of their declaration. A list takes all that are left.
  void operand(const std::string& name, std::string& value, Need need = Need::kRequired);
  void operand(const std::string& name, Arguments& values, Need need = Need::kOptional);

  /// Takes the flags from anywhere before a "--", and returns the operands.
  [[nodiscard]] Arguments parse(const Arguments& arguments);
  /// Takes the flags up to the first operand, and returns the arguments from there on.
  [[nodiscard]] Arguments parse_leading(const Arguments& arguments);
  void fill_operands(const Arguments& given);

  /// Reads a whole number, or throws an Error about the flag or operand `name`.
  static std::uint64_t integer(const std::string& name, const std::string& text);

  /// The operands as a usage line shows them: " ARCHIVE [SAMPLE...]".
  [[nodiscard]] std::string usage() const;
  /// A table of the flags.
  [[nodiscard]] std::string help() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace slpack::cli
