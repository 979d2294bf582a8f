peal_unit_test(base cpus)
peal_unit_test(base numeral)

peal_python_tests(base)
