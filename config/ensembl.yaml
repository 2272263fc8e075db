# This runs the study of random edits on the real Ensembl gene trees that come with pylabeledrf.
# It needs the network.

name: ensembl
studies: [random_edits]

random_edits:
  trees:
    - name: NOX4 # the LRF paper's tree, from Ensembl 99, with 182 leaves
      url: https://raw.githubusercontent.com/DessimozLab/pylabeledrf/a4796c44a29d4cd8b62574774c4dc6d4fa19a4dc/paper/NOX4.Ensembl99.nhx
      sha256: b3ed621c667611db4b560b834d1ca5ba38c1af0cb98026f0ee481c7b1c879ef9
    - name: TP53 # 199 leaves; the ELRF paper's tree of this family had 542
      url: https://raw.githubusercontent.com/DessimozLab/pylabeledrf/a4796c44a29d4cd8b62574774c4dc6d4fa19a4dc/test/p53.nhx
      sha256: 576a74b8c713b11da52885fc215dfbbada773e79e402ae2aa5966bb0121d0b64
      replicates: 30
