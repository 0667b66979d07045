"""The inputs of the indicators: which table each comes from, and under which conventions."""
