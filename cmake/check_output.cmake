# Runs PROGRAM, which must succeed and print a match of EXPECTED. CTest's own PASS_REGULAR_EXPRESSION
# would ignore the exit status.
execute_process(COMMAND ${PROGRAM} RESULT_VARIABLE status OUTPUT_VARIABLE output ECHO_OUTPUT_VARIABLE)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "it ended with: ${status}")
endif()
if(NOT output MATCHES "${EXPECTED}")
  message(FATAL_ERROR "it did not print: ${EXPECTED}")
endif()
