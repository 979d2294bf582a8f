peal_python_tests(stress)
