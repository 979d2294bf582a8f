peal_unit_test(stress trace_mark)
peal_python_tests(trace)
