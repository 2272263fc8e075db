"""Which of several methods infers the best labelled gene trees?"""
