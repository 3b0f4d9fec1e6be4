# Sets ekl_header_version from include/ekl/base.h, the one place where the version is written.
set(header ${CMAKE_CURRENT_LIST_DIR}/../include/ekl/base.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
file(STRINGS ${header} ekl_header_version REGEX "^#define EKL_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM ekl_header_version REPLACE "^.* " "")
list(JOIN ekl_header_version . ekl_header_version)
