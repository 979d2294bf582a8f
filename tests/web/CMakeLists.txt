peal_python_tests(web)
