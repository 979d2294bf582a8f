peal_python_tests(layout)
