"""An exact solver for epsilon-SVR: an active-set method on the dual in beta = alpha - alpha*.

    minimise  beta' K beta / 2 - y' beta + epsilon |beta|_1    with  sum(beta) = 0,  |beta| <= C

A point is free if 0 < |beta| < C. At the optimum, free points lie on the edge of the epsilon tube. In all the
modules, `w` is the Workspace, `m` the number of free points, and `trains` the mask of the training points.

Each module builds on those before it: work, factor, steps, fit, warm_starts.
"""
