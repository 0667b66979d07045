"""Packages, from the result tables to the folder and back.

package.py, descriptor.py   a package in memory
writer.py, folder.py        writing it, with readme.py, exports.py and report/
reader.py, format.py        reading it back
compare/ explain/ verify/   what can then be done with it
"""
