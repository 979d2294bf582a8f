# xxHash is compiled in from its header, so there is nothing to link.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

peal_layer(front
  front.c arena.c report.c print.c spelling.c listing.c opcodes.c
  source.c unicode.c token.c lexer.c directive.c
  parser.c parse_declaration.c parse_statement.c parse_concurrent.c parse_expression.c
  scope.c check_declaration.c check_statement.c check_monitor.c check_process.c
  check_expression.c check_variable.c fold.c
  links.c graph.c sharing.c
  generate.c generate_statement.c generate_sync.c generate_select.c generate_io.c
  generate_expression.c generate_place.c frame.c emit.c borrowing.c assemble.c)
target_include_directories(peal_front SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
