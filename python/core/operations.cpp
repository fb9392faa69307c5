// Work on whole archives, as jobs that give one row.

#include "job.hpp"
#include "slpack/archive.hpp"
#include "slpack/repair.hpp"

namespace slpack::python {
namespace {

void emit_result(Channel& out, const Stats& stats) {
  out.emit(stats.samples, stats.input_bytes, stats.output_bytes, stats.seconds);
}

void emit_result(Channel& out, const RepairReport& report) {
  out.emit(report.samples, report.bytes, report.blocks_changed, std::uint64_t{report.fell_back});
}

template <typename Work>
std::shared_ptr<Job> start_operation(const py::dict& keywords, Work work) {
  SettingList settings;
  take(keywords, "settings", settings);
  CompressOptions options{options_from(settings)};
  take(keywords, "overwrite", options.overwrite);
  take(keywords, "method", options.method);
  take(keywords, "best", options.best);
  return make_for_this_process<Job>(
      std::make_shared<Channel>(), [options, work = std::move(work)](Channel& out) mutable {
        options.progress = [&out](const Progress& progress) { out.report(progress); };
        options.warning = [&out](const std::string& message) { out.warn(message); };
        emit_result(out, work(options));
      });
}

Inputs inputs_from(const py::dict& keywords) {
  Inputs inputs;
  take(keywords, "files", inputs.files);
  take(keywords, "members", inputs.members);
  take(keywords, "exclude", inputs.exclude);
  take(keywords, "name", inputs.name);
  bool by_folder = false;
  take(keywords, "by_folder", by_folder);
  if (by_folder) inputs.name_by = Inputs::NameBy::kFolder;
  return inputs;
}

}  // namespace

void bind_operations(py::module_& module) {
  using Names = std::vector<std::string>;
  module.def("compress", [](const std::string& path, const py::dict& given, const py::dict& keywords) {
    return start_operation(keywords, [path, inputs = inputs_from(given)](const CompressOptions& options) {
      return compress(inputs, path, options);
    });
  });
  module.def("append", [](const std::string& path, const py::dict& given, const py::dict& keywords) {
    return start_operation(keywords, [path, inputs = inputs_from(given)](const CompressOptions& options) {
      return append(path, inputs, options);
    });
  });
  module.def("merge", [](const std::string& path, const Names& parts, const py::dict& keywords) {
    return start_operation(keywords,
                           [=](const CompressOptions& options) { return merge(parts, path, options); });
  });
  module.def("decompress", [](const std::string& path, const std::string& folder, const Names& samples,
                              bool keep_going, const py::dict& keywords) {
    return start_operation(keywords, [=](const Options& options) {
      return Archive(path, options).decompress({.path = folder, .keep_going = keep_going}, samples);
    });
  });
  module.def("verify", [](const std::string& path, const py::dict& keywords) {
    return start_operation(keywords, [=](const Options& options) { return Archive(path, options).verify(); });
  });
  module.def("verify_against", [](const std::string& path, const py::dict& given, const py::dict& keywords) {
    return start_operation(keywords, [path, inputs = inputs_from(given)](const Options& options) {
      return verify_against(path, inputs, options);
    });
  });
  module.def("repair", [](const std::string& path, const std::string& output, bool keep_going,
                          const py::dict& keywords) {
    return start_operation(keywords, [=](const Options& options) {
      return repair(path, output, {options, keep_going});
    });
  });
  module.def("try_repair", [](const std::string& path, const py::dict& keywords) {
    return start_operation(keywords, [=](const Options& options) { return try_repair(path, options); });
  });
}

}  // namespace slpack::python
