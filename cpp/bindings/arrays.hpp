// What the binding files share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <optional>
#include <span>

#include "model/types.hpp"

namespace nb = nanobind;

// Lets a kernel that takes a span be called with a contiguous 1-D array of exactly that type.
template <class T>
struct nanobind::detail::type_caster<std::span<T>> {
    using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
    NB_TYPE_CASTER(std::span<T>, const_name("numpy.ndarray"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
        if (!nb::try_cast(source, array, /*convert=*/false)) return false;
        value = {array.data(), array.size()};
        return true;
    }

    Array array;
};

namespace makespan {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

void bind_model(nb::module_& module);
void bind_heuristics(nb::module_& module);
void bind_search(nb::module_& module);
void bind_constraints(nb::module_& module);

}  // namespace makespan
