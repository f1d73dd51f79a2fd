import doctest
import importlib
import pkgutil

import pytest

import zseq

MODULES = ["zseq", *(module.name for module in pkgutil.walk_packages(zseq.__path__, "zseq."))]
PUBLIC = {name: getattr(zseq, name) for name in zseq.__all__}


@pytest.mark.parametrize("name", MODULES)
def test_examples_in_docstrings(name):
    result = doctest.testmod(importlib.import_module(name), extraglobs=PUBLIC, optionflags=doctest.ELLIPSIS)
    assert not result.failed


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example(name):
    public = PUBLIC[name]
    assert ">>>" in public.__doc__
    if isinstance(public, type) and not getattr(public, "_is_protocol", False):
        for member, value in vars(public).items():
            if not member.startswith("_") and member not in getattr(public, "_fields", ()):
                assert ">>>" in getattr(public, member).__doc__ or (isinstance(value, property) and value.__doc__), (
                    member
                )
