# docs/your-paper.md explains the fields.
key: kalantar_2018
title: Kalantar (2018)

summary: >-
  Claims that a graph of the electrodes lets a classifier learn imagined movements from few
  examples, and proposes several refinements. In 26 people of PhysioNet the graph method does decode
  imagery, and retraining helps early in a session. With their 30 examples each, keeping two regions
  of the scalp does worse than keeping all. Cutting off each attempt's start was not found to help,
  but PhysioNet's cue works against that test.
summary_rests_on:
  supported:
    - kalantar-gd-bci-decodes
    - kalantar-retraining-helps
    - kalantar-progressive-filter-helps
  not_supported:
    - kalantar-gdr-beats-csp
    - kalantar-trimming-helps

headlines:
  - title: GD-BCI
    notebook: 12_graph_reduction
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: GD-BCI-VPG, subject: mean }
    thesis: { table: "3.3", variant: PRD 2% }
    held_out: { variant: "" }

  - title: GDR-BCI
    notebook: 12_graph_reduction
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: GDR + CSP, subject: mean }
    thesis: { table: "3.5", variant: LDA 200/280 }
    held_out: { variant: "" }

  - title: epoch trimming
    notebook: 13_progressive_trimming
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: Trim + CSP, subject: mean }
    thesis: { table: "4.2", variant: LDA 196/280 }
    held_out: { variant: "" }
