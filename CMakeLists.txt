cmake_minimum_required(VERSION 3.18...3.30)
project(makespan LANGUAGES CXX)

option(MAKESPAN_WERROR "Treat compiler warnings as errors" OFF)
option(MAKESPAN_SANITIZE "Build with assertions and the address and UB sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN makespan ${sources})
target_include_directories(_core PRIVATE cpp)

if(NOT MSVC)
  # Fused multiply-adds round differently, and every platform must scale floats alike.
  target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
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
