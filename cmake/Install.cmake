# Installs the libraries, the headers, the CMake package and ekl.pc. The result can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ekl)
set_target_properties(ekl PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON) # for an FFTW in its own prefix

install(DIRECTORY include/ekl TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
foreach(library ekl ekl_static)
  install(TARGETS ${library} EXPORT ${library} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${library} NAMESPACE ekl:: FILE ${library}Targets.cmake DESTINATION ${package_dir})
endforeach()

list(TRANSFORM ekl_fftw_libraries REPLACE "^.*/lib([^.]+)\\..*$" "\\1" OUTPUT_VARIABLE fftw_names)
set(fftw_threads_name ${fftw_names})
list(REMOVE_ITEM fftw_threads_name fftw3 fftw3_mpi)
configure_file(cmake/eklConfig.cmake.in package/eklConfig.cmake @ONLY)
write_basic_package_version_file(package/eklConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/eklFFTW.cmake
              ${PROJECT_BINARY_DIR}/package/eklConfig.cmake
              ${PROJECT_BINARY_DIR}/package/eklConfigVersion.cmake
        DESTINATION ${package_dir})

# ekl.pc finds the headers from where it lies itself.
file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_prefix ${pc_prefix})
cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
list(TRANSFORM fftw_names PREPEND -l OUTPUT_VARIABLE pc_private)
if(NOT ekl_fftw_directory IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
  list(PREPEND pc_private -L${ekl_fftw_directory})
endif()
list(APPEND pc_private ${ekl_system_libraries})
list(JOIN pc_private " " pc_private)
configure_file(ekl.pc.in package/ekl.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/ekl.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
