# The paper. Only the title is needed.
title: My paper
key: my_paper  # names its files
summary: >-
  An example to replace. It claims that the power of the motor rhythms tells two imagined
  movements apart.
