# Each example is also a test: it must end with status 0, and print what follows its name.
function(etr_add_example name expected)
  etr_add_program(example-${name} ${name}.cpp)
  if(ETR_TESTS)
    etr_build_quickly(example-${name})
    add_test(NAME example-${name}
             COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example-${name}> "-DEXPECTED=${expected}"
                     -P ${PROJECT_SOURCE_DIR}/cmake/check_output.cmake)
    set_tests_properties(example-${name} PROPERTIES LABELS example)
  endif()
endfunction()

etr_add_example(lambda "f\\(1, 2.14159\\) = -2")
etr_add_example(constraints "radius 0.63078[0-9]*, height 0.8")
etr_add_example(ask_tell "best at 6[45][.0-9]*, 355")
etr_add_example(workers "best at 4(1.[89]|2)[.0-9]*, 3:")
etr_add_example(own_component "minimum -2\n")
etr_add_example(torsions "energy -12\\.[12]")
etr_add_example(distribution "coupling 1.[45]")
etr_add_example(pack_polygon "density 1\npolished to 1\n")
etr_add_example(pack_mixture "density 1, shapes 0 1 1\n")
etr_add_example(lattice_energy "free: -22\\.[0-9] kJ/mol in P21.*pressed: 25\\.[0-9] kJ/mol")
