# Keeps the header paths and the CMake targets of releases working. ropsim's own code sees neither.
set(forwarders ${PROJECT_BINARY_DIR}/forwarders)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS headers.txt)
file(STRINGS headers.txt rows REGEX "^[^#]")
foreach(row ${rows})
  string(REPLACE " " ";" old_paths ${row})
  list(POP_FRONT old_paths path)
  cmake_path(GET path PARENT_PATH folder)
  if(folder STREQUAL "tlm" AND NOT TARGET ropsim_tlm)
    continue()
  endif()
  foreach(old_path ${old_paths})
    file(CONFIGURE OUTPUT ${forwarders}/ropsim/${old_path}
         CONTENT "#pragma once\n\n#include \"ropsim/${path}\"\n")
  endforeach()
  if(PROJECT_IS_TOP_LEVEL)
    install(FILES ../${path} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ropsim/${folder})
  endif()
endforeach()

# The library OLD also brings those that its code has moved to.
function(ropsim_keep_target old)
  foreach(new ${ARGN})
    if(PROJECT_IS_TOP_LEVEL)
      set_property(TARGET ropsim_${old} APPEND PROPERTY INTERFACE_LINK_LIBRARIES
                   $<INSTALL_INTERFACE:ropsim::${new}>)
    else()
      set_property(TARGET ropsim_${old} APPEND PROPERTY INTERFACE_LINK_LIBRARIES ropsim::${new})
    endif()
  endforeach()
  # That makes a circle of static libraries, which a linker must be shown more than twice.
  set_target_properties(ropsim_${old} PROPERTIES LINK_INTERFACE_MULTIPLICITY 4)
endfunction()

ropsim_keep_target(core config driver blocks)
ropsim_keep_target(report inspect)
ropsim_keep_target(run explore inspect)

if(PROJECT_IS_TOP_LEVEL)
  install(DIRECTORY ${forwarders}/ropsim TYPE INCLUDE)
else()
  target_include_directories(ropsim_core INTERFACE ${forwarders})
endif()
