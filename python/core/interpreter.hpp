#pragma once

// What all the bindings need in order to live in a Python process: its text, its lock and its forks.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "slpack/options.hpp"

namespace slpack::python {

namespace py = pybind11;

/// Takes over the result of a call to Python's C interface, and throws its error.
inline py::object checked(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

/// Bytes that are not UTF-8 become lone surrogates, as they do in file names.
inline py::object text_of(std::string_view bytes) {
  return checked(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "surrogateescape"));
}

inline std::string bytes_of(py::handle text) {
  return checked(PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape")).cast<std::string>();
}

/// Sets `field` from a keyword argument, unless that is None. Strings arrive as bytes.
template <typename Field>
void take(const py::dict& keywords, const char* name, Field& field) {
  const py::object value = keywords[name];
  try {
    if (!value.is_none()) field = value.cast<Field>();
  } catch (const py::cast_error&) {
    const std::string message = std::string(name) + " cannot be " + py::repr(value).cast<std::string>();
    if (py::isinstance<py::int_>(value)) throw py::value_error(message);
    throw py::type_error(message);
  }
}

/// Runs `work`, which must not touch Python, while other Python threads run. No destructor takes the lock
/// back: at shutdown that ends a daemon thread by unwinding, which from a destructor would abort.
template <typename Work>
auto without_gil(const Work& work) {
  decltype(work()) result{};
  std::exception_ptr error;
  PyThreadState* const thread = PyEval_SaveThread();
  try {
    result = work();
  } catch (...) {
    error = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  if (error) std::rethrow_exception(error);
  return result;
}

/// An object that a forked child never destroys, since it would wait for threads and locks that it lacks.
template <typename Object, typename... Arguments>
std::shared_ptr<Object> make_for_this_process(Arguments&&... arguments) {
  return {new Object(std::forward<Arguments>(arguments)...), [owner = getpid()](Object* object) {
            if (getpid() == owner) delete object;
          }};
}

/// Config keys and their values.
using SettingList = std::vector<std::pair<std::string, std::string>>;
Options options_from(const SettingList& settings);

void bind_reads(py::module_& module);
void bind_job(py::module_& module);
void bind_searches(py::module_& module);
void bind_pcr(py::module_& module);
void bind_operations(py::module_& module);

}  // namespace slpack::python
