#pragma once

// htslib treats a slpack: name as a URL, though it is a path. To find the index of a reference A#B, or A?B,
// it tries A.fai#B, and from then on asks for A.fai. It prefers a file of that name in the working folder.

#include <functional>
#include <string>

namespace slpack::doors {

struct MeantFile {
  std::string url;
  /// Whether htslib only tries it, as A.fai#B, to see that it is an index.
  bool is_tried = false;
};

/// The file that htslib, or the user, means by `url`. That is `url` itself if `exists` says so;
/// else %23 and the like are decoded. A thread remembers the last index whose name htslib has cut short.
MeantFile meant_by(const std::string& url, const std::function<bool(const std::string&)>& exists);

/// What htslib is told. For a local reference it would look for the index on the disk, and for a remote index
/// it would look in the working folder.
bool counts_as_remote(const std::string& url);

}  // namespace slpack::doors
