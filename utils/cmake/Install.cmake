# The install rules and the Debian package.
#
# The layout is the same under every prefix, so an install can be moved. Under
# /usr, lib/ is on the loader's path, where a bare -fplugin=arrextract.so looks.

include(CMakePackageConfigHelpers)

set_target_properties(arx_extract PROPERTIES EXPORT_NAME arrextract)
set_target_properties(arx_headers PROPERTIES EXPORT_NAME headers)
set_target_properties(arx_plugin PROPERTIES EXPORT_NAME plugin)
set_target_properties(arx_tool PROPERTIES EXPORT_NAME tool)
set_target_properties(arxrt PROPERTIES EXPORT_NAME runtime)
install(TARGETS arx_extract arx_headers arx_plugin arx_tool arxrt
        EXPORT arrextractTargets
        LIBRARY DESTINATION lib RUNTIME DESTINATION bin
        INCLUDES DESTINATION include)
install(DIRECTORY runtime/include/arx DESTINATION include)
install(FILES README.md DESTINATION share/doc/arrextract)
install(DIRECTORY docs examples DESTINATION share/doc/arrextract
        PATTERN .clang-tidy EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

install(EXPORT arrextractTargets NAMESPACE arrextract::
        DESTINATION lib/cmake/arrextract)
write_basic_package_version_file(arrextractConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
install(FILES utils/cmake/arrextractConfig.cmake utils/cmake/UsePlugin.cmake
              ${PROJECT_BINARY_DIR}/arrextractConfigVersion.cmake
        DESTINATION lib/cmake/arrextract)

configure_file(utils/cmake/arrextract.pc.in arrextract.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/arrextract.pc DESTINATION lib/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The arrextract project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "A Clang plugin and tool that prove the shapes, indices and termination of
marked C++ functions, and compile them to vectorised, parallel code or SaC.")
# dpkg-shlibdeps adds the libraries: Clang's, LLVM's, Z3 and TBB.
set(CPACK_DEBIAN_PACKAGE_DEPENDS clang-${ARX_CLANG_MAJOR})
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
