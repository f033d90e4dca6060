# What the paper claims. Each claim starts with a dash.
- claim: band-power-decodes
  statement: The power of the motor rhythms tells two imagined movements apart.
  section: "3.1"  # where the paper says so
  function: decodes  # its test, in claim_tests.py
  kind: decodes  # or `comparison`, for "A beats B"
  measure: the held-out accuracy less its shuffled level  # fits "On these data, ... is 9 points"
  published: 28  # the paper's effect in points: 78% against a chance level of 50%
