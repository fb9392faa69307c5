#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace slpack::cli {

/// A JSON object under construction. Keys keep their order.
class JsonObject {
 public:
  JsonObject();
  JsonObject(JsonObject&&) noexcept;
  JsonObject& operator=(JsonObject&&) noexcept;
  ~JsonObject();

  JsonObject& text(const std::string& key, std::string_view value);
  JsonObject& integer(const std::string& key, std::uint64_t value);
  JsonObject& real(const std::string& key, double value);
  JsonObject& boolean(const std::string& key, bool value);
  JsonObject& null(const std::string& key);
  JsonObject& object(const std::string& key, const JsonObject& value);
  JsonObject& objects(const std::string& key, const std::vector<JsonObject>& values);

  JsonObject& texts(const std::string& key, const std::vector<std::string>& values);

  /// For people: each key and its value, on a line. An array has a line for each element.
  [[nodiscard]] std::string as_lines() const;
  /// Indented, in printable ASCII, with a final newline. Bytes that are not UTF-8 become U+FFFD.
  [[nodiscard]] std::string dump() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace slpack::cli
