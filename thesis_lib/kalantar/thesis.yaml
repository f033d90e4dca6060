# docs/adding-a-chapter.md explains the fields.
key: kalantar_2018
title: Kalantar (2018)

summary: >-
  Claims that a graph of the electrodes lets a classifier learn imagined movements from few
  examples, and proposes several refinements. In ten people of PhysioNet, with 30 examples each,
  the graph method beats guessing, by less than published. Four refinements, among them retraining
  during use and cutting off each attempt's start, were not shown to help, and gains of the
  published size are ruled out there.
summary_rests_on:
  smaller:
    - kalantar-gd-bci-decodes
  not_supported:
    - kalantar-correlations-improve-the-graph
    - kalantar-gdr-beats-csp
    - kalantar-retraining-helps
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
