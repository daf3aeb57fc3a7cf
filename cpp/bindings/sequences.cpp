// Conversions between Python's lists and tuples and the kernels' arrays. They touch an object for
// each job, so they use Python's own C interface and keep the GIL.
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "bindings/arrays.hpp"
#include "model/loads.hpp"

namespace makespan {
namespace {

// A double holds every integer up to this one.
constexpr Time kLargestExactInteger = Time{1} << 53;

// Subclasses are left to Python, as they may read their items in a way of their own.
bool is_list_or_tuple(PyObject* object) {
    return PyList_CheckExact(object) || PyTuple_CheckExact(object);
}

// Passes on a new object, or raises the error for which Python could not create it.
PyObject* created(PyObject* object) {
    if (object == nullptr) throw nb::python_error();
    return object;
}

// Converts each item of a list or tuple, and stops at the first that `convert` turns down. No
// Python code runs meanwhile, and without a GIL the guard locks it, so the sequence cannot change.
template <class T, class Convert>
bool copy_items(nb::handle sequence, std::span<T> out, Convert convert) {
    PyObject* const source = sequence.ptr();
    if (!is_list_or_tuple(source)) return false;
    const nb::ft_object_guard guard(sequence);
    if (std::size_t(PySequence_Fast_GET_SIZE(source)) != out.size()) return false;
    PyObject** const items = PySequence_Fast_ITEMS(source);
    for (std::size_t j = 0; j < out.size(); ++j) {
        const bool is_converted = convert(items[j], out[j]);
        if (!is_converted) return false;
    }
    return true;
}

bool as_integer(PyObject* item, Time& out) {
    if (!PyLong_CheckExact(item)) return false;
    int overflow = 0;
    out = PyLong_AsLongLongAndOverflow(item, &overflow);
    return overflow == 0;
}

bool as_float(PyObject* item, double& out) {
    if (PyFloat_Check(item)) {
        out = PyFloat_AS_DOUBLE(item);
        return true;
    }
    Time whole = 0;
    const bool is_integer = as_integer(item, whole);
    if (!is_integer || whole > kLargestExactInteger) return false;
    out = double(whole);
    return true;
}

bool copy_integers(nb::handle items, std::span<Time> out) {
    return copy_items(items, out, as_integer);
}

bool copy_floats(nb::handle items, std::span<double> out) {
    return copy_items(items, out, as_float);
}

// The items of a list of lists or tuples, and as bytes the number of the list that each is from.
std::optional<std::pair<nb::list, nb::bytes>> concatenate_lists(const nb::list& lists) {
    nb::list items;
    std::vector<Index> numbers;
    const nb::ft_object_guard outer_guard(lists);
    for (Index number = 0; number < Index(lists.size()); ++number) {
        const nb::object owner = nb::borrow(PyList_GET_ITEM(lists.ptr(), number));
        PyObject* const list = owner.ptr();
        if (!is_list_or_tuple(list)) return std::nullopt;
        const nb::ft_object_guard guard(owner);
        for (Py_ssize_t at = 0; at < PySequence_Fast_GET_SIZE(list); ++at) {
            items.append(nb::handle(PySequence_Fast_GET_ITEM(list, at)));
            numbers.push_back(number);
        }
    }
    return std::pair(items, nb::bytes(numbers.data(), numbers.size() * sizeof(Index)));
}

// All jobs in the order of their machines, and where each machine's jobs end.
struct JobsByMachine {
    std::vector<Index> jobs;
    std::vector<Index> ends;

    Indices of(Index machine) const {
        const Index first = machine == 0 ? 0 : ends[machine - 1];
        return Indices(jobs).subspan(first, ends[machine] - first);
    }
};

// A counting sort, which keeps each machine's jobs in input order.
JobsByMachine sort_by_machine(Indices machine_of, Index machines) {
    std::vector<Index> places(std::size_t(machines) + 1);  // for the next job of each machine
    for (const Index machine : machine_of) {
        require_machine(machine, machines);
        ++places[machine + 1];
    }
    std::partial_sum(places.begin(), places.end(), places.begin());
    std::vector<Index> jobs(machine_of.size());
    for (Index job = 0; job < count_of(jobs); ++job) {
        const Index place = places[machine_of[job]]++;
        jobs[place] = job;
    }
    return {.jobs = std::move(jobs), .ends = std::move(places)};
}

nb::object tuple_of_names(Indices jobs, const nb::tuple& names) {
    nb::object tuple = nb::steal(created(PyTuple_New(count_of(jobs))));
    for (Index at = 0; at < count_of(jobs); ++at) {
        PyObject* const name = PyTuple_GET_ITEM(names.ptr(), jobs[at]);
        PyTuple_SET_ITEM(tuple.ptr(), at, Py_NewRef(name));
    }
    return tuple;
}

nb::object tuple_of_indices(Indices jobs) {
    nb::object tuple = nb::steal(created(PyTuple_New(count_of(jobs))));
    for (Index at = 0; at < count_of(jobs); ++at) {
        PyTuple_SET_ITEM(tuple.ptr(), at, created(PyLong_FromLong(jobs[at])));
    }
    // Integers are in no cycle, which the collector would otherwise take a pass to find out.
    if (!jobs.empty()) PyObject_GC_UnTrack(tuple.ptr());
    return tuple;
}

// Each machine's jobs in input order, as a tuple of tuples: their names, or else their indices.
nb::tuple group_jobs(Indices machine_of, Index machines, std::optional<nb::tuple> names) {
    if (names && names->size() != machine_of.size()) throw nb::value_error("one name for each job");
    const JobsByMachine sorted = sort_by_machine(machine_of, machines);
    std::vector<nb::object> parts(machines);
    for (Index machine = 0; machine < machines; ++machine) {
        const Indices jobs = sorted.of(machine);
        parts[machine] = names ? tuple_of_names(jobs, *names) : tuple_of_indices(jobs);
    }
    // The outer tuple comes last, since a garbage collection must not come upon an unfilled one.
    auto all = nb::steal<nb::tuple>(created(PyTuple_New(machines)));
    for (Index machine = 0; machine < machines; ++machine) {
        PyTuple_SET_ITEM(all.ptr(), machine, parts[machine].release().ptr());
    }
    return all;
}

}  // namespace

void bind_sequences(nb::module_& module) {
    module.def("group_jobs", &group_jobs, nb::arg(), nb::arg(), nb::arg().none());
    module.def("copy_integers", &copy_integers);
    module.def("copy_floats", &copy_floats);
    module.def("concatenate_lists", &concatenate_lists);
}

}  // namespace makespan
