peal_unit_test(base cpus)

peal_python_tests(base)
