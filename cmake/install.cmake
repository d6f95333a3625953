# The install rules, the CMake package and the Debian package.

include(CMakePackageConfigHelpers)
set(etr_package_dir ${CMAKE_INSTALL_DATADIR}/cmake/etr)

install(DIRECTORY include/etr TYPE INCLUDE)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(ETR_COMPILED)
  list(APPEND etr_libraries etr-compiled)
endif()
install(TARGETS ${etr_libraries} EXPORT etr-targets)
install(EXPORT etr-targets NAMESPACE etr:: DESTINATION ${etr_package_dir})
configure_package_config_file(cmake/etr-config.cmake.in etr-config.cmake
                              INSTALL_DESTINATION ${etr_package_dir})
write_basic_package_version_file(etr-config-version.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/etr-config.cmake ${PROJECT_BINARY_DIR}/etr-config-version.cmake
        DESTINATION ${etr_package_dir})
if(TARGET etr-pack)
  install(TARGETS etr-pack)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The etr maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS nlohmann-json3-dev)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
