"""TeX maths, read and laid out by MathJax. It knows no fonts of prose and draws no pixels."""
