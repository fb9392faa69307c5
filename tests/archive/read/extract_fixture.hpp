#pragma once

#include "tests/support/api_fixture.hpp"

namespace slpack::test {

class ExtractTest : public ApiTest {
 protected:
  std::string extracted(const ExtractRequest& request) {
    warnings.clear();
    options.warning = [this](const std::string& text) { warnings.push_back(text); };
    std::string text;
    open().extract(request, [&](std::string_view part) { text += part; });
    return text;
  }
  std::string from_bed(const std::string& lines, ExtractRequest request = {}) {
    request.bed_files = {folder.write("r.bed", lines)};
    return extracted(request);
  }
  std::string bed_error(const std::string& lines, const ExtractRequest& request = {}) {
    return error_of([&] { from_bed(lines, request); });
  }

  std::vector<std::string> warnings;
};

}  // namespace slpack::test
