# Builds the kernel in a CMake run of its own, so that a failure there does not end the install.
# The package then gets either the kernel or a record of why it has none, and never both.

set(kernel_dir "${CMAKE_BINARY_DIR}/kernel")
# A module, since an editable install finds no other kind of file.
set(record "${CMAKE_BINARY_DIR}/_no_kernel.py")

# The inner run gets every setting that this one was given.
function(write_settings path)
  file(WRITE "${path}" "")
  get_cmake_property(names CACHE_VARIABLES)
  foreach(name IN LISTS names)
    get_property(type CACHE "${name}" PROPERTY TYPE)
    if(NOT type MATCHES "INTERNAL|STATIC")
      file(APPEND "${path}" "set(${name} [==[$CACHE{${name}}]==] CACHE STRING \"\" FORCE)\n")
    endif()
  endforeach()
endfunction()

# Runs CMake, shows what it prints, and keeps that in `log`. `status` is 0 if all went well.
macro(run_cmake)
  execute_process(COMMAND "${CMAKE_COMMAND}" ${ARGN} RESULT_VARIABLE status OUTPUT_VARIABLE log
                  ERROR_VARIABLE log ECHO_OUTPUT_VARIABLE ECHO_ERROR_VARIABLE)
endmacro()

# The first error of the compiler or the linker, or else of CMake, on one line.
function(first_error log result)
  string(REPLACE "${CMAKE_SOURCE_DIR}/" "" log "${log}")
  if(log MATCHES "[^\n]*(error:|error [A-Z]+[0-9]+:|undefined reference|ld: cannot)[^\n]*")
    set(line "${CMAKE_MATCH_0}")
  elseif(log MATCHES "CMake Error[^\n]*\n(([^\n]+\n)+(\n    [^\n]+\n\n[^\n]+)?)")
    set(line "${CMAKE_MATCH_1}")
    string(REGEX REPLACE "Call Stack.*" "" line "${line}")
  else()
    set(line "it printed no error")
  endif()
  string(REGEX REPLACE "[ \t\r\n]+" " " line "${line}")
  string(STRIP "${line}" line)
  set(${result} "${line}" PARENT_SCOPE)
endfunction()

# Adds `name = "text"` to the record, in ASCII, so that no text can break its import.
function(write_record name text)
  string(REGEX REPLACE "[^ -~]" "?" text "${text}")
  string(REPLACE "\\" "\\\\" text "${text}")
  string(REPLACE "\"" "\\\"" text "${text}")
  file(APPEND "${record}" "${name} = \"${text}\"\n")
endfunction()

set(ENV{LC_ALL} C)  # first_error reads English
set(generator -G "${CMAKE_GENERATOR}")
if(CMAKE_GENERATOR_PLATFORM)
  list(APPEND generator -A "${CMAKE_GENERATOR_PLATFORM}")
endif()
if(CMAKE_GENERATOR_TOOLSET)
  list(APPEND generator -T "${CMAKE_GENERATOR_TOOLSET}")
endif()
set(config Release)
if(CMAKE_BUILD_TYPE)
  set(config "${CMAKE_BUILD_TYPE}")
endif()

# A build folder that is kept would otherwise hold on to the compiler that failed.
if(EXISTS "${record}")
  file(REMOVE_RECURSE "${record}" "${kernel_dir}")
endif()
write_settings("${CMAKE_BINARY_DIR}/settings.cmake")
run_cmake(-S "${CMAKE_SOURCE_DIR}" -B "${kernel_dir}" ${generator}
          -C "${CMAKE_BINARY_DIR}/settings.cmake" -DEVENCUT_OPTIONAL_KERNEL=OFF)
set(configure_log "${log}")
if(status EQUAL 0)
  run_cmake(--build "${kernel_dir}" --config "${config}")
endif()
if(status EQUAL 0)
  install(SCRIPT "${kernel_dir}/cmake_install.cmake")
  return()
endif()

# Both stay empty if there was no compiler.
set(compiler "")
set(error "")
if(NOT log MATCHES "Could not find (the )?compiler|No CMAKE_CXX_COMPILER|not a full path")
  set(compiler "the C++ compiler")
  if(EXISTS "${kernel_dir}/CMakeCache.txt")
    load_cache("${kernel_dir}" READ_WITH_PREFIX kernel_ CMAKE_CXX_COMPILER)
  endif()
  if(kernel_CMAKE_CXX_COMPILER)
    get_filename_component(compiler "${kernel_CMAKE_CXX_COMPILER}" NAME)
  endif()
  if(configure_log MATCHES "compiler identification is ([A-Za-z]+ [0-9.]+)")
    string(APPEND compiler " (${CMAKE_MATCH_1})")
  endif()
  first_error("${log}" error)
endif()
write_record(COMPILER "${compiler}")
write_record(ERROR "${error}")
install(FILES "${record}" DESTINATION evencut)
message(WARNING "evencut is built without its C++ kernel. `evencut --version` will say why.")
