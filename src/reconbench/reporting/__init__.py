"""The figures' style, drawings of trees, and the HTML report."""
