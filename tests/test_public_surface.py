"""A program written against the first release keeps working: its names, arguments, flags, JSON keys and claim ids.

`data/surface.json` records them. Anything may be added, but a new name in an `__all__` goes under "exports" there.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
from pathlib import Path

import pytest
import typer

from spectaq.cli import main
from spectaq.derivations.selection import select
from spectaq.device import load
from spectaq.numeric import Setup, quantities
from spectaq.symbolic import QUANTITIES

SURFACE = json.loads((Path(__file__).parent / "data/surface.json").read_text(encoding="utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def arguments(function):
    """Each as [name, kind], with its default as a third entry."""
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [repr(each.default)])]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_") and each.name != "self"
    ]


def broken_calls(released, now):
    """Why a call that fitted the released arguments would now fail, or mean something else."""
    faults = [f"{each} is gone or has changed" for each in released if not any(accepts(each, new) for new in now)]
    old_order, new_order = ([name for name, kind, *_ in each if kind in POSITIONAL] for each in (released, now))
    if new_order[: len(old_order)] != old_order:
        faults.append(f"the order {old_order} is now {new_order}")
    known = {name for name, *_ in released}
    required = [name for name, kind, *default in now if not default and not kind.startswith("VAR")]
    return faults + [f"{name} is new, and has no default" for name in required if name not in known]


def accepts(old, new):
    """An argument may gain a default, and a keyword may become positional too."""
    kind_fits = new[1] == old[1] or (old[1], new[1]) == ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")
    return new[0] == old[0] and kind_fits and old[2:] in ([], new[2:])


def members(cls):
    """The public attributes. Those that a constructor sets are seen on an instance."""
    instances = [Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1), load(None)]
    names = {*dir(cls), *(name for each in instances if type(each) is cls for name in dir(each))}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    inherited = {name for base in cls.__mro__ if not base.__module__.startswith("spectaq") for name in dir(base)}
    return sorted(name for name in names - inherited if not name.startswith("_"))


def commands(monkeypatch, name):
    """What the parser is given when this command is typed."""
    applications = []
    monkeypatch.setattr(typer.Typer, "__call__", lambda app, *words, **options: applications.append(app))
    monkeypatch.setattr("sys.argv", ["spectaq", name])
    main()
    return typer.main.get_command(applications[0]).commands


def parameters(command):
    """Flags by their spelling, and arguments by their place."""
    found, places = {}, iter(range(1, 100))
    for each in command.params:
        if each.param_type_name == "argument":
            spellings, takes = [f"argument {next(places)}"], "one" if each.nargs == 1 else "many"
        else:
            spellings = [] if each.hidden else [*each.opts, *each.secondary_opts]
            takes = "nothing" if each.is_flag else "many" if each.multiple else "one"
        found |= {word: {"takes": takes, "required": each.required, "default": each.default} for word in spellings}
    return found


@pytest.mark.parametrize("package", SURFACE["exports"])
def test_a_package_exports_what_is_on_record(package):
    assert sorted(importlib.import_module(package).__all__) == sorted(SURFACE["exports"][package])


@pytest.mark.parametrize("name", SURFACE["arguments"])
def test_a_released_call_still_fits(name):
    assert broken_calls(SURFACE["arguments"][name], arguments(pkgutil.resolve_name(name))) == []


@pytest.mark.parametrize("name", SURFACE["members"])
def test_a_class_keeps_its_members(name):
    assert set(SURFACE["members"][name]) - set(members(pkgutil.resolve_name(name))) == set()


@pytest.mark.parametrize("name", SURFACE["properties"])
def test_a_property_has_not_become_a_method(name):
    owner, _, member = name.rpartition(".")
    assert not inspect.isfunction(getattr(pkgutil.resolve_name(owner), member, None))


@pytest.mark.parametrize("name", SURFACE["commands"])
def test_a_command_keeps_its_flags(monkeypatch, name):
    released, now = SURFACE["commands"][name], parameters(commands(monkeypatch, name)[name])
    for word, old in released.items():
        assert word in now
        assert now[word]["takes"] == old["takes"], word
        assert old["required"] or (now[word]["required"], now[word]["default"]) == (False, old["default"]), word
    assert [word for word, new in now.items() if new["required"] and word not in released] == []


@pytest.mark.parametrize("line", SURFACE["json"])
def test_a_command_keeps_its_json_keys(printed_json, key_paths, line):
    assert set(SURFACE["json"][line]) - key_paths(printed_json(line)) == set()


def test_every_released_claim_id_resolves():
    assert len(SURFACE["claims"]) > 100
    assert [name for name in SURFACE["claims"] if not select([name])] == []


def test_every_quantity_keeps_its_name_and_arguments():
    now = {each["name"]: list(each["arguments"]) for each in quantities()}
    assert {name: now.get(name) for name in SURFACE["quantities"]} == SURFACE["quantities"]
    assert set(SURFACE["quantities"]) <= set(QUANTITIES)


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, c=2, d=3, *, e=4: 0, True),
        (lambda a, *, c=2: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
        (lambda a, b=2, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_only_additions_fit_a_released_call(now, fits):
    assert (broken_calls(arguments(lambda a, b=1, *, c=2: 0), arguments(now)) == []) is fits
