# Each entry of the leaderboard for a paper's methods, with where it departs from its thesis.
CSP + LDA: Six common spatial patterns of shrunk covariances, and linear discriminant analysis [@ramoser2000]. More than two classes are taken in pairs.
MDM: Minimum distance to the Riemannian mean of shrunk covariances [@barachant2012].
tangent space + LR: Logistic regression in the tangent space of shrunk covariances [@barachant2012].
SRS-LS-SVM: Statistics of simple random samples, and a least-squares support vector machine [@siuly2012]. The thesis joins unfiltered trials by class and fixes the settings; here each filtered trial is one row, and the settings are tuned on the training trials.
CT-LS-SVM: Statistics of consecutive stretches, and a least-squares support vector machine [@siuly2012]. The thesis joins unfiltered trials by class and fixes the settings; here each filtered trial is one row, and the settings are tuned on the training trials.
CC-LR: Six statistics of each channel's cross-correlation with Fp1, or else with the first channel, and logistic regression [@siuly2012]. The thesis classifies the channels of unfiltered trials joined by class; here each filtered trial is one row.
CC-KLR: Six statistics of each channel's cross-correlation with Fp1, or else with the first channel, and kernel logistic regression [@siuly2012]. The thesis classifies the channels of unfiltered trials joined by class; here each filtered trial is one row.
CC-LS-SVM: Six statistics of each channel's cross-correlation with Fp1, or else with the first channel, and a least-squares support vector machine [@siuly2012]. The thesis classifies the channels of unfiltered trials joined by class; here each filtered trial is one row.
WDE + SVM: Wavelet energies and a support vector machine [@sherwood2011]. The thesis sweeps over wavelets, levels and penalties on C3 and C4; here one setting gets every channel.
SVM ensemble: A vote of support vector machines over eight families of features [@sherwood2011]. It gets C3, Cz and C4 with no Laplacian, and its families are chosen in three inner folds of the training trials.
Q-factor wrapper: A support vector machine on the features with the best Q-factor [@sherwood2011]. The thesis searches over single features of eleven electrodes; here two whole families are chosen on C3, Cz and C4, in three inner folds.
OsM: The one-step multilabel scheme [@lindigleon2017]. With two classes it is four common spatial patterns and linear discriminant analysis. The thesis has eight classes and an average reference.
OsHM: The one-step hierarchical multilabel scheme, with common spatial patterns and linear discriminant analysis [@lindigleon2017]. The thesis has eight classes and an average reference.
HM: The hierarchical multilabel scheme, with common spatial patterns and linear discriminant analysis [@lindigleon2017]. The thesis has eight classes and an average reference.
CSP + MDRM: Common spatial patterns, and the nearest Riemannian mean [@lindigleon2017]. More than two classes are taken in pairs, and not by the thesis's multilabel schemes.
ACSP + LDA: Analytic common spatial patterns, and linear discriminant analysis [@lindigleon2017]. More than two classes are taken in pairs, and not by the thesis's multilabel schemes.
FBCSP + LDA: Common spatial patterns in nine bands, and linear discriminant analysis [@lindigleon2017]. More than two classes are taken in pairs, and not by the thesis's multilabel schemes.
GD-BCI: The smooth patterns of a graph of the electrodes [@kalantar2018]. The trials are not smoothed or downsampled first, and the graph and the rank are the estimator's defaults, not chosen by test scores.
GDR-BCI: Common spatial patterns on the two best clusters of electrodes [@kalantar2018]. The trials are not smoothed or downsampled first, and the clusters are those that this cap allows.
trimmed CSP: Common spatial patterns after cutting off each trial's start [@kalantar2018]. The starts lie 0.5 s apart, and one is chosen by validation, not by training accuracy.
band power + kNN: The power in bands of 5 Hz, and the five nearest neighbours [@zahmeeth2009]. The thesis searches each person's electrodes, bands and neighbours; here one setting gets every channel.
band power + critical distance: The power in bands of 5 Hz, and a vote within a radius of 0.2 [@zahmeeth2009]. The thesis searches each person's electrodes, bands and radius; here one setting gets every channel.
transfer decoder: Logistic regression on recentred covariances at 8 to 30 Hz [@companion]. It also learns from up to ten other people of the study. Across people it sees the new person's other runs, without their labels.
