# The one list of data sets. docs/data.md explains the fields and where files are looked for.

bonn:
  title: Bonn epilepsy segments, five sets of 100
  home: https://doi.org/10.34810/data490
  size: 3 MB
  most_megabytes: 20
  terms: Free for research and education; commercial and military use is prohibited.
  citation: >-
    Andrzejak, Lehnertz, Mormann, Rieke, David and Elger (2001), Phys. Rev. E 64, 061907.
    Recorded and labelled at the Department of Epileptology, University of Bonn.
  download: automatic
  files:
    - names: [Z.zip, Z001.txt]
      role: A
      sha256: 584c7d81a783ef337619574da29fd13f1eecf4ccfdbf18899c8fcde58cd7a0b2
      urls:
        - https://repositori.upf.edu/server/api/core/bitstreams/bb2c41b0-6c8b-4c9c-b7c0-62f4f87c9b48/content
        - https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/Z.zip
    - names: [O.zip, O001.txt]
      role: B
      sha256: ac9b3ea66b0d1343c28c6979aed23c17e42e52eb55a967d93b6208a43cfb4428
      urls:
        - https://repositori.upf.edu/server/api/core/bitstreams/ca3563e5-09bb-4373-84b3-c707e724432a/content
        - https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/O.zip
    - names: [N.zip, N001.txt]
      role: C
      sha256: 46ed8a2ccb089f5c6a58d2fa8976b3407c877bc95241f4a4909067e50d91b08b
      urls:
        - https://repositori.upf.edu/server/api/core/bitstreams/8b2c6173-2538-41ac-bff9-d569755ade66/content
        - https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/N.zip
    - names: [F.zip, F001.txt]
      role: D
      sha256: 081b499ffeeefc660443a4615572543f635f7f8e96a6a754e31cc448f3a3a8ed
      urls:
        - https://repositori.upf.edu/server/api/core/bitstreams/91342498-960f-410f-9df8-42f3c4da2b45/content
        - https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/F.zip
    - names: [S.zip, S001.txt]
      role: E
      sha256: 6d3880381b687529e2c0651e07368bb32fc1efc84cf69f52c0d6ffd85f86f92b
      urls:
        - https://repositori.upf.edu/server/api/core/bitstreams/500b0f1d-aa9b-49c2-abd8-0410acd4b86c/content
        - https://github.com/cesium-ml/cesium-data/raw/main/andrzejak/S.zip

ripley:
  title: Ripley's synthetic two-class points
  home: https://www.stats.ox.ac.uk/pub/PRNN/
  size: 40 kB
  most_megabytes: 1
  terms: The R package MASS ships the same values under GPL-2 or GPL-3.
  citation: Ripley (1996), Pattern Recognition and Neural Networks, Cambridge University Press.
  download: automatic
  files:
    - names: [synth.tr]
      role: train
      values_sha256: 18db1b7890026dd256ee59d1da9e3c7e6afae12e147aaafe74ca7ebb6a8044f1
      urls: [https://www.stats.ox.ac.uk/pub/PRNN/synth.tr]
    - names: [synth.te]
      role: test
      values_sha256: f038986d17d0cafc0cfe549e2bf5e7c31fc20c744d257970a5389eb5edb9ecea
      urls: [https://www.stats.ox.ac.uk/pub/PRNN/synth.te]

bci3_v:
  title: BCI Competition III set V, mental imagery as precomputed spectra
  home: https://www.bbci.de/competition/iii/#download
  size: 13 MB a subject
  most_megabytes: 200
  terms: Accept the terms on the download page. Credit the recording group and report publications to the organisers.
  citation: >-
    Millán (2004), Proc. International Joint Conference on Neural Networks.
    Recorded and labelled at IDIAP, Martigny (J. del R. Millán, S. Chiappa).
  download: manual
  subjects: { all: [1, 2, 3], default: [2, 3] }
  runs: { all: [1, 2, 3, 4], default: [1, 2, 3] }
  files:
    - names:
        - train_subject{subject}_psd0{run}.mat
        - train_subject{subject}_psd0{run}.asc
        - train_subject{subject}_psd0{run}.csv
      runs: [1, 2, 3]
    - names:
        - test_subject{subject}_psd0{run}.mat
        - test_subject{subject}_psd0{run}.asc
        - test_subject{subject}_psd0{run}.csv
      runs: [4]
    - names: ["labels_subject{subject}_psd.asc"]
      role: labels
      runs: [4]

physionet_mi:
  title: PhysioNet EEG Motor Movement/Imagery, 64 channels
  home: https://physionet.org/content/eegmmidb/1.0.0/
  size: 2.6 MB a run
  most_megabytes: 20
  terms: Open Data Commons Attribution 1.0.
  citation: >-
    Schalk, McFarland, Hinterberger, Birbaumer and Wolpaw (2004), IEEE Trans. Biomed. Eng. 51(6):1034-1043;
    Goldberger et al. (2000), Circulation 101(23):e215-e220. Recorded and labelled at the Wadsworth Center.
  download: automatic
  subjects: { all: { from: 1, to: 109 }, default: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }
  runs: { all: { from: 1, to: 14 }, default: [4, 8, 12] }
  sfreq: 160
  mne:
    checksums: data/eegbci_checksums.txt
    setting: MNE_DATASETS_EEGBCI_PATH
    folder: MNE-eegbci-data
  files:
    - names: ["S{subject:03d}/S{subject:03d}R{run:02d}.edf", "S{subject:03d}R{run:02d}.edf"]
      urls:
        - "https://physionet-open.s3.amazonaws.com/eegmmidb/1.0.0/S{subject:03d}/S{subject:03d}R{run:02d}.edf"
        - "https://physionet.org/files/eegmmidb/1.0.0/S{subject:03d}/S{subject:03d}R{run:02d}.edf"

bci3_iva:
  title: BCI Competition III set IVa, right hand against foot, 118 channels
  home: https://www.bbci.de/competition/iii/desc_IVa.html
  size: about 70 MB a subject at 100 Hz, unpacked
  most_megabytes: 500
  terms: Accept the terms on the download page. Credit the recording group and report publications to the organisers.
  citation: &berlin >-
    Dornhege, Blankertz, Curio and Müller (2004), IEEE Trans. Biomed. Eng. 51(6):993-1002.
    Recorded and labelled by Fraunhofer FIRST and Charité Berlin.
  download: on_request
  subjects: { all: [aa, al, av, aw, ay] }
  files:
    - names:
        - data_set_IVa_{subject}_mat.zip
        - 100Hz/data_set_IVa_{subject}.mat
        - data_set_IVa_{subject}.mat
      urls: ["https://www.bbci.de/competition/download/competition_iii/berlin/100Hz/data_set_IVa_{subject}_mat.zip"]
    - names: ["true_labels_{subject}.mat"]
      role: labels
      urls: ["https://www.bbci.de/competition/iii/results/berlin_IVa/true_labels_{subject}.mat"]

bci3_ivb:
  title: BCI Competition III set IVb, left hand against foot, 118 channels
  home: https://www.bbci.de/competition/iii/desc_IVb.html
  size: about 50 MB at 100 Hz, unpacked
  terms: Accept the terms on the download page. Credit the recording group and report publications to the organisers.
  citation: *berlin
  download: manual
  subjects: { all: [al] }
  files:
    - names: ["100Hz/data_set_IVb_{subject}_train.mat", "data_set_IVb_{subject}_train.mat"]

weibo2014:
  title: Simple and compound limb imagery, seven classes, 60 channels
  home: https://doi.org/10.7910/DVN/27306
  size: three archives, of about 460 MB a subject once read
  terms: CC0. No checksum is published, and the reader has been tested on files in this layout only.
  citation: >-
    Yi and colleagues (2014), PLoS ONE, doi:10.1371/journal.pone.0114853.
    Recorded and labelled by its authors.
  download: on_request
  subjects: { all: { from: 1, to: 10 } }
  files:
    - names: [data0.zip, "subject_{subject}.mat"]
      subjects: [1, 2, 3, 4]
      urls: [https://dataverse.harvard.edu/api/access/datafile/2499178]
    - names: [data1.zip, "subject_{subject}.mat"]
      subjects: [5, 6, 7]
      urls: [https://dataverse.harvard.edu/api/access/datafile/2499182]
    - names: [data2.zip, "subject_{subject}.mat"]
      subjects: [8, 9, 10]
      urls: [https://dataverse.harvard.edu/api/access/datafile/2499179]
