// slpack._core, which only the package slpack uses. python/slpack/_core.pyi describes it.

#include "interpreter.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::python {
namespace {

template <typename Kind>
bool is_a(const Error& error) {
  return dynamic_cast<const Kind*>(&error) != nullptr;
}

const char* class_of(const Error& error) {
  if (is_a<NotFound>(error)) return "NotFound";
  if (is_a<DamagedArchive>(error)) return "DamagedArchive";
  if (is_a<BudgetTooSmall>(error)) return "BudgetTooSmall";
  if (is_a<NotIndexable>(error)) return "NotIndexable";
  return "Error";
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    const py::object kind = py::module_::import("slpack.errors").attr(class_of(error));
    PyErr_SetObject(kind.ptr(), text_of(error.what()).ptr());
  }
}

/// Every key's value, from the config file, the environment and `changes`; and the warnings about those.
py::tuple resolve_settings(const std::string& config_file, const SettingList& changes) {
  py::list warnings;
  Settings settings =
      load_settings(config_file, [&](const std::string& line) { warnings.append(text_of(line)); });
  for (const auto& [key, value] : changes) set_setting(settings, key, value);
  validate(settings);
  py::list pairs;
  for (const auto& [key, value] : list_settings(settings))
    pairs.append(py::make_tuple(py::bytes(key), py::bytes(value)));
  return py::make_tuple(pairs, warnings);
}

}  // namespace

Options options_from(const SettingList& settings) {
  Options options;
  for (const auto& [key, value] : settings) set_setting(options.settings, key, value);
  return options;
}

}  // namespace slpack::python

PYBIND11_MODULE(_core, module) {
  using namespace slpack::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = SLPACK_VERSION;
  module.def("resolve_settings", resolve_settings);
  bind_reads(module);
  bind_job(module);
  bind_searches(module);
  bind_pcr(module);
  bind_operations(module);
}
