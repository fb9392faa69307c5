// The scheme "slpack:" for htslib, which loads this as hfile_slpack.so from a folder in HTS_PATH.

#include <cerrno>
#include <cstring>
#include <system_error>

#include "doors/folder/bind_symbol.hpp"
#include "doors/htslib/host.hpp"
#include "doors/htslib/url_reader.hpp"
#include "doors/htslib/url_rules.hpp"

namespace slpack::doors {
namespace {

HtslibHost host;

struct HostStream {
  hFILE base;
  UrlReader* reader;
};

UrlReader* reader_of(hFILE* stream) { return reinterpret_cast<HostStream*>(stream)->reader; }

template <typename Result>
Result fail(int error_number, Result result) {
  errno = error_number;
  return result;
}

/// Tells the user the cause, which errno cannot carry.
template <typename Result>
Result report(const std::exception& error, Result result) {
  host.log(HTS_LOG_ERROR, "slpack", "%s", error.what());
  const auto* const from_system = dynamic_cast<const std::system_error*>(&error);
  return fail(from_system != nullptr ? from_system->code().value() : error_number_of(error), result);
}

ssize_t read_stream(hFILE* stream, void* into, std::size_t size) {
  try {
    return static_cast<ssize_t>(reader_of(stream)->read({static_cast<char*>(into), size}));
  } catch (const std::exception& error) {
    return report(error, -1);
  }
}

ssize_t refuse_write(hFILE* /*stream*/, const void* /*bytes*/, std::size_t /*size*/) {
  return fail(EROFS, -1);
}

off_t seek_stream(hFILE* stream, off_t offset, int whence) {
  const std::optional<off_t> position = reader_of(stream)->seek(offset, whence);
  return position ? *position : fail(EINVAL, -1);
}

int close_stream(hFILE* stream) {
  delete reader_of(stream);
  return 0;
}

constexpr StreamCalls kStreamCalls = {read_stream, refuse_write, seek_stream, nullptr, close_stream};

void warn(const std::string& text) { host.log(HTS_LOG_WARNING, "slpack", "%s", text.c_str()); }

bool exists(const std::string& url) {
  try {
    return UrlReader::open(url, warn) != nullptr;
  } catch (const std::exception&) {
    return false;
  }
}

hFILE* open_stream(const char* url, const char* mode) {
  if (std::strpbrk(mode, "wa+") != nullptr) {
    host.log(HTS_LOG_ERROR, "slpack", "%s: an archive is read-only here; add files with 'slpack append'",
             url);
    return fail(EROFS, nullptr);
  }
  try {
    const MeantFile meant = meant_by(url, exists);
    std::unique_ptr<UrlReader> reader = UrlReader::open(meant.url, warn);
    if (!reader) return fail(ENOENT, nullptr);
    hFILE* const stream = host.new_stream(sizeof(HostStream), mode, 0);
    if (stream == nullptr) return fail(ENOMEM, nullptr);
    stream->backend = reinterpret_cast<const hFILE_backend*>(&kStreamCalls);
    reinterpret_cast<HostStream*>(stream)->reader = reader.release();
    // htslib knows a .fai only by the end of its name, which this one lacks. Any index passes its test, and
    // it closes the stream after that.
    constexpr std::string_view kIndexMagic = "BAI\1";
    if (meant.is_tried) stream->end += kIndexMagic.copy(stream->end, kIndexMagic.size());
    return stream;
  } catch (const std::exception& error) {
    return report(error, nullptr);
  }
}

int is_remote(const char* url) { return counts_as_remote(url) ? 1 : 0; }

constexpr int kMiddlePriority = 50;
constexpr SchemeCalls kSchemeCalls = {open_stream, is_remote, "slpack", kMiddlePriority};

/// Looks in the library that `caller` lies in, since Python keeps that out of the global scope; or else in a
/// program that has htslib linked into it.
bool find_host(const void* caller) {
  Dl_info place{};
  void* library = dladdr(caller, &place) != 0 ? dlopen(place.dli_fname, RTLD_NOW | RTLD_NOLOAD) : nullptr;
  if (library == nullptr) library = RTLD_DEFAULT;
  return bind_symbol(library, "hfile_init", host.new_stream) &&
         bind_symbol(library, "hfile_add_scheme_handler", host.add_scheme) &&
         bind_symbol(library, "hts_log", host.log);
}

}  // namespace

extern "C" [[gnu::visibility("default")]] int hfile_plugin_init(PluginFacts* plugin) {
  if (plugin->interface != kPluginInterface || !find_host(__builtin_return_address(0))) return -1;
  plugin->name = "slpack";
  host.add_scheme("slpack", &kSchemeCalls);
  return 0;
}

}  // namespace slpack::doors
