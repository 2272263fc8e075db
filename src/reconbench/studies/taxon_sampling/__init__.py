"""Does adding species improve the labelled gene trees of a few? (LRF paper, Figures 8 and S1)"""
