#include "doors/htslib/url_rules.hpp"

#include <unistd.h>

#include <charconv>
#include <string_view>

#include "slpack/error.hpp"

namespace slpack::doors {
namespace {

constexpr std::string_view kIndexSuffix = ".fai";
constexpr std::string_view kAdvice = "; write %23 for # and %3F for ?";

std::string cut_short(const std::string& url) { return url.substr(0, url.find_first_of("?#")); }

bool is_in_working_folder(const std::string& url) {
  return access(url.substr(url.rfind('/') + 1).c_str(), R_OK) == 0;
}

std::string percent_decoded(std::string url) {
  constexpr int kHexadecimal = 16;
  for (std::size_t at = 0; (at = url.find('%', at)) != std::string::npos && at + 2 < url.size(); ++at) {
    unsigned char byte = 0;
    const char* const end = url.data() + at + 3;
    if (std::from_chars(end - 2, end, byte, kHexadecimal).ptr == end && byte != 0)
      url.replace(at, 3, 1, static_cast<char>(byte));
  }
  return url;
}

}  // namespace

MeantFile meant_by(const std::string& url, const std::function<bool(const std::string&)>& exists) {
  thread_local std::string cut_index;
  thread_local std::string whole_index;
  if (url == cut_index) return {whole_index};
  if (url + std::string(kIndexSuffix) == cut_index) {
    // The caller may have been given the other file's index already.
    cut_index.clear();
    throw Error(url, "htslib confuses its index with " + whole_index + std::string(kAdvice));
  }
  const std::string cut = cut_short(url);
  const bool seeks_index = cut != url && cut.ends_with(kIndexSuffix);
  const std::string decoded = percent_decoded(url);
  if ((!seeks_index && decoded == url) || exists(url)) return {url};
  if (!seeks_index) return {exists(decoded) ? decoded : url};

  const std::string reference = cut.substr(0, cut.size() - kIndexSuffix.size()) + url.substr(cut.size());
  if (is_in_working_folder(cut))
    throw Error(reference,
                "htslib would take a file in the working folder for its index" + std::string(kAdvice));
  whole_index = meant_by(reference, exists).url + std::string(kIndexSuffix);
  cut_index = cut;
  return {whole_index, true};
}

bool counts_as_remote(const std::string& url) {
  const std::string cut = cut_short(url);
  return !cut.ends_with(kIndexSuffix) || !is_in_working_folder(cut);
}

}  // namespace slpack::doors
