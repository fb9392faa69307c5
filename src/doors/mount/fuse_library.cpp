#include "doors/mount/fuse_library.hpp"

#include <string>

#include "doors/folder/bind_symbol.hpp"
#include "slpack/error.hpp"

namespace slpack::doors {
namespace {

FuseLibrary load_libfuse() {
  // The number in the file's name went up with libfuse 3.17. What the mount calls is the same under both.
  const char* file = "libfuse3.so.4";
  void* library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  const std::string first_failure = library == nullptr ? dlerror() : "";
  if (library == nullptr) {
    file = "libfuse3.so.3";
    library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  }
  if (library == nullptr) {
    throw Error("cannot mount without libfuse 3 (" + first_failure + "; " + dlerror() +
                "); install fuse3, or use the htslib plug-in, which needs no mount");
  }
  const auto bind = [&](const char* name, auto& function) {
    if (!bind_symbol(library, name, function)) throw Error(file, std::string("is too old: it lacks ") + name);
  };
  FuseLibrary fuse{};
  bind("fuse_session_new", fuse.session_new);
  bind("fuse_session_loop_mt_31", fuse.session_loop_mt_31);
  bind("fuse_session_mount", fuse.session_mount);
  bind("fuse_session_exit", fuse.session_exit);
  bind("fuse_session_unmount", fuse.session_unmount);
  bind("fuse_session_destroy", fuse.session_destroy);
  bind("fuse_opt_free_args", fuse.opt_free_args);
  bind("fuse_req_userdata", fuse.req_userdata);
  bind("fuse_add_direntry", fuse.add_direntry);
  bind("fuse_add_direntry_plus", fuse.add_direntry_plus);
  bind("fuse_reply_attr", fuse.reply_attr);
  bind("fuse_reply_buf", fuse.reply_buf);
  bind("fuse_reply_entry", fuse.reply_entry);
  bind("fuse_reply_err", fuse.reply_err);
  bind("fuse_reply_open", fuse.reply_open);
  return fuse;
}

}  // namespace

const FuseLibrary& libfuse() {
  static const FuseLibrary kLoaded = load_libfuse();
  return kLoaded;
}

}  // namespace slpack::doors
