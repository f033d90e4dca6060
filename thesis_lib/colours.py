"""The colours of every picture."""

# Okabe and Ito's colour-blind-safe colours. The four kinds of number keep theirs everywhere.
COLOURS = {
    "published": "#000000",
    "thesis": "#0072B2",
    "held_out": "#009E73",
    "shuffled": "#D55E00",
}
# For classes, methods and the like: first the colours that mean nothing else.
PALETTE = ["#E69F00", "#56B4E9", "#CC79A7", "#555555", "#0072B2", "#009E73", "#D55E00", "#B8AD00"]
