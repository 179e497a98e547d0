"""The correctness oracle for fair submodular maximization over a matroid.

The names are listed in `__init__.pyi`, and each is imported on first use.
"""

from importlib import import_module

import lazy_loader

from fmsm_ref.model import NOTEBOOK_VIEWS

__version__ = "1.2.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# Drawing is a slow import that only a notebook needs, so it waits for the first request.
NOTEBOOK_VIEWS.append(lambda value: import_module("fmsm_ref.drawing.notebook").to_html(value))
