"""Exact distances between labelled and reconciled gene trees.

`__init__.pyi` lists the public names. Each loads on first use, so that importing is quick.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
