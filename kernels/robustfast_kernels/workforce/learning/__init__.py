"""An exact search on linked jobs, which learns a rule from each dead end.

This is lazy clause generation (Ohrimenko, Stuckey and Codish), with the explanations that Schutt,
Feydy, Stuckey and Wallace give for cumulative loads.
"""
