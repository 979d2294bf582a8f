# xxHash is compiled in from its header, so there is nothing to link.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Each folder may include only those above it here, which tests/layout/test_includes.py checks.
peal_layer(front
  common/diagnostic.c common/directive.c common/report.c common/source.c common/spelling.c
  tree/build.c tree/fold.c tree/model.c tree/types.c
  syntax/clang/lexer.c syntax/clang/lookalike.c syntax/clang/parse_concurrent.c
  syntax/clang/parse_declaration.c syntax/clang/parse_expression.c syntax/clang/parse_file.c
  syntax/clang/parse_statement.c syntax/clang/parse_type.c syntax/clang/parser.c
  syntax/clang/token.c
  check/atomic.c check/call.c check/case.c check/channel.c check/constant.c check/conversion.c
  check/declaration.c
  check/expression.c check/instance.c check/io.c check/monitor.c check/operator.c check/place.c
  check/predeclared.c check/process.c check/rendezvous.c check/scope.c check/select.c
  check/statement.c check/template.c check/type.c check/variable.c
  analyse/atomic.c analyse/backups.c analyse/copies.c analyse/fates.c
  analyse/graph.c analyse/kin.c analyse/links.c analyse/sharing.c analyse/uses.c
  generate/array.c generate/assemble.c generate/assertion.c generate/atomic.c
  generate/branch.c
  generate/call.c generate/channel.c generate/declaration.c generate/emit.c generate/expression.c
  generate/frame.c generate/generate.c generate/instance.c generate/io.c generate/launcher.c
  generate/layout.c generate/loop.c generate/place.c generate/refine.c generate/rendezvous.c
  generate/select.c generate/stack.c generate/statement.c generate/sync.c generate/text.c
  generate/whole.c
  front.c listing.c)
target_include_directories(peal_front SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(peal_front PUBLIC peal_bytecode)
