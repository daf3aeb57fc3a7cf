// What the binding files share: how arrays reach a kernel, and how a kernel runs without the GIL.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <span>
#include <type_traits>

#include "bindings/gil.hpp"
#include "model/types.hpp"

namespace nb = nanobind;

// Lets a kernel that takes a span be called with a contiguous 1-D array of exactly that type. The
// buffer protocol costs a fraction of nanobind's own array type, which shows in a small call.
template <class T>
struct nanobind::detail::type_caster<std::span<T>> {
    NB_TYPE_CASTER(std::span<T>, const_name("numpy.ndarray"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
        const int access = std::is_const_v<T> ? 0 : PyBUF_WRITABLE;
        const int flags = PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | access;
        const int status = PyObject_GetBuffer(source.ptr(), &view, flags);
        if (status != 0) {
            PyErr_Clear();
            return false;
        }
        value = {static_cast<T*>(view.buf), std::size_t(view.len) / sizeof(T)};
        if (view.ndim != 1 || view.itemsize != sizeof(T)) return false;
        return std::strchr(format_codes(), view.format[0]) != nullptr;
    }

    // The codes of Python's `struct` module that may stand for T. Their sizes differ by platform.
    static const char* format_codes() {
        if (std::is_floating_point_v<T>) return "d";
        return std::is_signed_v<T> ? "ilq" : "ILQ";
    }

    ~type_caster() { PyBuffer_Release(&view); }

    Py_buffer view{};  // keeps the array's memory in place during the call
};

namespace makespan {

using WithoutGil = nb::call_guard<ReleasedGil>;

// Each of these adds one file's functions and classes to the module.
void bind_sequences(nb::module_& module);
void bind_model(nb::module_& module);
void bind_bounds(nb::module_& module);
void bind_heuristics(nb::module_& module);
void bind_search(nb::module_& module);
void bind_packing(nb::module_& module);
void bind_theory(nb::module_& module);

}  // namespace makespan
