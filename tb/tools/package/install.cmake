# What `cmake --install` and the Debian package hold.
include(CMakePackageConfigHelpers)
set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ropsim)
set(data_dir ${CMAKE_INSTALL_DATADIR}/ropsim)

# Apart, so that a user needs the dependencies of only the part in use.
set(golden_part base core config cost driver blocks memory golden)
set(replay_part raster shader trace d3d9 shading report run explore inspect)
set(tlm_part tlm)
foreach(part golden replay tlm)
  list(GET ${part}_part 0 first)
  if(NOT TARGET ropsim_${first})
    continue()
  endif()
  foreach(library ${${part}_part})
    install(TARGETS ropsim_${library} EXPORT ropsim-${part})
  endforeach()
  install(EXPORT ropsim-${part} NAMESPACE ropsim:: DESTINATION ${cmake_dir})
endforeach()

write_basic_package_version_file(ropsim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/ropsim-config.cmake
              ${PROJECT_BINARY_DIR}/ropsim-config-version.cmake
        DESTINATION ${cmake_dir})

install(DIRECTORY model/config/presets traces rtl tb/examples DESTINATION ${data_dir})
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(TARGET ropsim)
  install(TARGETS ropsim)
  install(FILES ${PROJECT_BINARY_DIR}/manual/ropsim.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/manual/ropsim.bash RENAME ropsim
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(TARGETS ropsim_dpi OPTIONAL)
  install(FILES tb/own/dpi/ropsim_pkg.sv DESTINATION ${data_dir}/dpi)
  install(PROGRAMS tb/cli/slurm-sweep DESTINATION ${data_dir})
endif()

set(CPACK_GENERATOR DEB)
# The project has no mailbox. Whoever builds a package can name theirs, as for Debian's own tools.
set(maintainer_name "The ropsim maintainers")
set(maintainer_address maintainers@ropsim.example)
if("$ENV{DEBEMAIL}" MATCHES "([^<> ]+@[^<> ]+)")
  set(maintainer_address ${CMAKE_MATCH_1})
  if(NOT "$ENV{DEBFULLNAME}" STREQUAL "")
    set(maintainer_name "$ENV{DEBFULLNAME}")
  endif()
endif()
set(CPACK_PACKAGE_CONTACT "${maintainer_name} <${maintainer_address}>")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "apitrace, gtkwave, libfmt-dev, libtomlplusplus-dev, libhwy-dev, \
libsystemc-dev, libpng-dev, libsnappy-dev, libzstd-dev, libbrotli-dev, pkg-config")
include(CPack)
