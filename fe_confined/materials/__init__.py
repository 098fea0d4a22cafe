"""Material laws: their inputs, their defaults and their compiled formulas."""
