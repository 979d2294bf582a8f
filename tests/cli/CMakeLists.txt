peal_python_tests(cli)
