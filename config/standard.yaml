# This gives the leaderboard of standard_1 from its stored results, with no other program installed.
# To add your method, list it under benchmark.methods in a second config. See docs/standard.md.
name: standard
studies: [benchmark]

benchmark:
  dataset: standard_1
  methods: []
