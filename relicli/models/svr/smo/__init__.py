"""Sequential minimal optimisation for epsilon-SVR, along the path that LIBSVM takes.

The method is that of Fan, Chen and Lin (2005) and Chang and Lin (2011): two variables per point, the pair chosen by
second-order gain, and shrinking. It stops short of the optimum, so its answer depends on every choice on the way.
Hence the kernel is rounded to single precision, ties go to the last variable, and no sum is reordered or fused.

Each module builds on those before it: work, steps, shrinking, fit.
"""
