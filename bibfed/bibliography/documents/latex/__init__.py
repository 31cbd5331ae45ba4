"""Reading LaTeX as TeX would, as far as that decides what is cited.

`input` makes tokens, and the `engine` gives each command its meaning. `definitions` and
`conditionals` add TeX's own commands to it, and the `reader` LaTeX's. Any other command is passed
over, and its arguments are read as text.
"""
