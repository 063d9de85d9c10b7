"""The page that takes a run or a log to its conductivity."""
