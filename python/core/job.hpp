#pragma once

#include <functional>

#include "channel.hpp"
#include "interpreter.hpp"

namespace slpack::python {

/// Long work on a thread of its own, from which Python takes the results as rows. Dropping it cancels it.
class Job {
 public:
  Job(std::shared_ptr<Channel> channel, std::function<void(Channel&)> work);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { cancel(); }

  void cancel() { channel_->cancel(); }

  /// An error comes after the rows and warnings before it, so it is kept for `check`.
  py::tuple take();
  void check() const;

 private:
  std::shared_ptr<Channel> channel_;
  std::exception_ptr error_;
};

}  // namespace slpack::python
