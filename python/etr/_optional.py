"""The packages that only some calls need."""

import importlib
import sys
from types import ModuleType


def need(module: str, purpose: str) -> ModuleType:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or package).partition(".")[0] != package:
            raise
        message = f"{purpose} needs the package {package}: pip install {package}"
        raise ModuleNotFoundError(message, name=package) from None


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: an object of that class cannot exist before its module does."""
    kind = getattr(sys.modules.get(module), name, None)
    return isinstance(kind, type) and isinstance(value, kind)
