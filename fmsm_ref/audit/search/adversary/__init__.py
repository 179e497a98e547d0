"""A black box's worst case, found from its answers alone.

A solver is a decision tree whose tests are mostly linear in f. The search learns those tests by
bisection, and a linear program gives the worst f that passes them. Floats only steer: each
instance is exact, and a wrong guess costs nothing but time.
"""
