# The random edits on real Ensembl gene trees, as distributed with pylabeledrf. Needs the network.

name: ensembl
studies: [random_edits]

random_edits:
  trees:
    - name: NOX4 # Ensembl 99, 182 leaves: the LRF paper's tree
      url: https://raw.githubusercontent.com/DessimozLab/pylabeledrf/a4796c44a29d4cd8b62574774c4dc6d4fa19a4dc/paper/NOX4.Ensembl99.nhx
      sha256: b3ed621c667611db4b560b834d1ca5ba38c1af0cb98026f0ee481c7b1c879ef9
    - name: TP53 # 199 leaves; the ELRF paper's tree of this family had 542
      url: https://raw.githubusercontent.com/DessimozLab/pylabeledrf/a4796c44a29d4cd8b62574774c4dc6d4fa19a4dc/test/p53.nhx
      sha256: 576a74b8c713b11da52885fc215dfbbada773e79e402ae2aa5966bb0121d0b64
      replicates: 30
