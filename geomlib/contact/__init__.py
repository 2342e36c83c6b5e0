"""Motion from contact alone: followers that move just enough to stay out of what touches them.

`simulation.simulate` takes a scene of the check's kind and a `model.ContactModel`, and returns a `model.ContactMotion`.
"""
