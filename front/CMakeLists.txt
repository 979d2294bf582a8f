# xxHash is compiled in from its header, so there is nothing to link.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Each folder may include only those above it here, which tests/layout/test_includes.py checks.
peal_layer(front
  common/diagnostic.c common/directive.c common/report.c common/source.c common/spelling.c
  syntax/clang/lexer.c syntax/clang/lookalike.c syntax/clang/parse_concurrent.c
  syntax/clang/parse_declaration.c syntax/clang/parse_expression.c syntax/clang/parse_statement.c
  syntax/clang/parser.c syntax/clang/token.c
  check/declaration.c check/expression.c check/fold.c check/monitor.c check/process.c check/scope.c
  check/statement.c check/variable.c
  analyse/backups.c analyse/copies.c analyse/fates.c analyse/graph.c analyse/links.c
  analyse/sharing.c
  generate/assemble.c generate/assertion.c generate/borrowing.c generate/emit.c
  generate/expression.c generate/frame.c generate/generate.c generate/io.c generate/place.c
  generate/refine.c generate/select.c generate/statement.c generate/sync.c
  front.c listing.c)
target_include_directories(peal_front SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(peal_front PUBLIC peal_bytecode)
