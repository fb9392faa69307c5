#include "job.hpp"

#include <thread>

namespace slpack::python {
namespace {

py::object object_of(const Channel::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return text_of(*text);
  if (const auto* number = std::get_if<std::uint64_t>(&value)) return py::int_(*number);
  return py::float_(std::get<double>(value));
}

}  // namespace

Job::Job(std::shared_ptr<Channel> channel, std::function<void(Channel&)> work)
    : channel_(std::move(channel)) {
  // Never joined: work that is stuck on a pipe must not hold Python up.
  std::thread([channel = channel_, work = std::move(work)]() mutable {
    std::exception_ptr error;
    try {
      work(*channel);
    } catch (...) {
      error = std::current_exception();
    }
    work = nullptr;
    channel->finish(std::move(error));
  }).detach();
}

py::tuple Job::take() {
  const Channel::Batch batch = without_gil([&] { return channel_->take(); });
  if (batch.error) error_ = batch.error;
  py::list rows;
  for (const Channel::Row& row : batch.rows) {
    py::tuple fields(row.size());
    for (std::size_t i = 0; i < row.size(); ++i) fields[i] = object_of(row[i]);
    rows.append(fields);
  }
  py::list warnings;
  for (const std::string& warning : batch.warnings) warnings.append(text_of(warning));
  return py::make_tuple(rows, warnings, batch.progress.done, batch.progress.total, batch.is_last);
}

void Job::check() const {
  if (error_) std::rethrow_exception(error_);
}

void bind_job(py::module_& module) {
  py::class_<Job, std::shared_ptr<Job>>(module, "Job")
      .def("take", &Job::take)
      .def("check", &Job::check)
      .def("cancel", &Job::cancel);
}

}  // namespace slpack::python
