"""Random sequential programs over all the data types, each of which can be written in several ways.

A seed stands for one computation, and a Form says how it is written. Every form must print the
same. So no random choice may depend on the form: it only picks among texts that are already made.
"""
