cmake_minimum_required(VERSION 3.21...3.30)
project(makespan LANGUAGES CXX)

option(MAKESPAN_WERROR "Treat compiler warnings as errors" OFF)
option(MAKESPAN_SANITIZE "Build with assertions and the address and UB sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # there are none, and not every Clang comes with the scanner

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
nanobind_add_module(_core FREE_THREADED NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN makespan ${sources})
target_include_directories(_core PRIVATE cpp)

# Where CMAKE_UNITY_BUILD is on, each folder is compiled as one file. gil.cpp stays apart,
# as it has flags of its own.
set_target_properties(_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_source_files_properties(cpp/bindings/gil.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Fused multiply-adds round differently, and every platform must scale floats alike. Microsoft's
# compiler makes none unless asked, from Visual Studio 2022 on.
if(MSVC)
  target_compile_options(_core PRIVATE /utf-8 /fp:precise
                         $<$<CXX_COMPILER_ID:Clang>:/clang:-ffp-contract=off>)
else()
  target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  set_source_files_properties(cpp/bindings/gil.cpp PROPERTIES COMPILE_OPTIONS -fno-exceptions)
  if(MAKESPAN_WERROR)
    target_compile_options(_core PRIVATE -Werror)
  endif()
  if(MAKESPAN_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(_core PRIVATE ${sanitizers} -O1 -g -UNDEBUG -D_GLIBCXX_ASSERTIONS)
    target_link_options(_core PRIVATE ${sanitizers})
  endif()
endif()

install(TARGETS _core LIBRARY DESTINATION makespan)

# pytest warns that it cannot rewrite an editable install's loader, unless its docstring says so.
if(SKBUILD_STATE STREQUAL "editable")
  file(WRITE ${CMAKE_BINARY_DIR}/makespan.pth
       "import sys; [setattr(module, '__doc__', 'PYTEST_DONT_REWRITE') "
       "for name, module in sys.modules.items() if 'editable' in name and 'makespan' in name]\n")
  install(FILES ${CMAKE_BINARY_DIR}/makespan.pth DESTINATION .)
endif()
