# Has the built command, ROPSIM, write its own manual page and shell completion into FOLDER.
file(MAKE_DIRECTORY ${FOLDER})
execute_process(COMMAND ${ROPSIM} --manual OUTPUT_FILE ${FOLDER}/ropsim.1
                COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${ROPSIM} --completion OUTPUT_FILE ${FOLDER}/ropsim.bash
                COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND gzip -9 -n -f -k ${FOLDER}/ropsim.1 COMMAND_ERROR_IS_FATAL ANY)
