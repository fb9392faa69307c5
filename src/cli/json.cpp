// The only file that includes nlohmann-json.

#include "cli/json.hpp"

#include <nlohmann/json.hpp>

#include "cli/text.hpp"

namespace slpack::cli {

using Json = nlohmann::ordered_json;

struct JsonObject::Impl {
  Json members = Json::object();
};

JsonObject::JsonObject() : impl_(std::make_unique<Impl>()) {}
JsonObject::JsonObject(JsonObject&&) noexcept = default;
JsonObject& JsonObject::operator=(JsonObject&&) noexcept = default;
JsonObject::~JsonObject() = default;

JsonObject& JsonObject::text(const std::string& key, std::string_view value) {
  impl_->members[key] = value;
  return *this;
}

JsonObject& JsonObject::integer(const std::string& key, std::uint64_t value) {
  impl_->members[key] = value;
  return *this;
}

JsonObject& JsonObject::real(const std::string& key, double value) {
  impl_->members[key] = value;
  return *this;
}

JsonObject& JsonObject::boolean(const std::string& key, bool value) {
  impl_->members[key] = value;
  return *this;
}

JsonObject& JsonObject::null(const std::string& key) {
  impl_->members[key] = nullptr;
  return *this;
}

JsonObject& JsonObject::object(const std::string& key, const JsonObject& value) {
  impl_->members[key] = value.impl_->members;
  return *this;
}

JsonObject& JsonObject::objects(const std::string& key, const std::vector<JsonObject>& values) {
  Json& array = impl_->members[key] = Json::array();
  for (const JsonObject& value : values) array.push_back(value.impl_->members);
  return *this;
}

JsonObject& JsonObject::texts(const std::string& key, const std::vector<std::string>& values) {
  impl_->members[key] = values;
  return *this;
}

std::string JsonObject::as_lines() const {
  const auto plain = [](const Json& value) {
    return value.is_string() ? printable(value.get<std::string>()) : value.dump();
  };
  std::string lines;
  for (const auto& member : impl_->members.items()) {
    for (const Json& element : member.value().is_array() ? member.value() : Json::array({member.value()})) {
      lines += member.key();
      if (element.is_object()) {
        for (const auto& part : element.items()) lines += '\t' + part.key() + '=' + plain(part.value());
      } else {
        lines += '\t' + plain(element);
      }
      lines += '\n';
    }
  }
  return lines;
}

std::string JsonObject::dump() const {
  return impl_->members.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + '\n';
}

}  // namespace slpack::cli
