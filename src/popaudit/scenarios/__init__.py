"""What-if indicators and projections for one population and year.

baseline.py picks the year, changes.py moves its inputs, measures.py and paths.py evaluate the
catalogue's own formulas on them through the gate, and result.py holds what comes out.
"""
