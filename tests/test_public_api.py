"""What a release has offered, every later one must. frozen/public_api.txt may only grow."""

import inspect
from pathlib import Path

from typer.main import get_command

import popaudit
import popaudit.demography
from popaudit.cli import app

FROZEN = Path(__file__).with_name("frozen") / "public_api.txt"


def python_surface(module):
    for name in module.__all__:
        member = getattr(module, name)
        if inspect.isfunction(member):
            signature = inspect.signature(member)
            parameters = [
                each.replace(
                    annotation=each.empty, default=each.empty if each.default is each.empty else ...
                )
                for each in signature.parameters.values()
            ]
            detail = str(inspect.Signature(parameters)).replace("Ellipsis", "...")
        elif inspect.isclass(member):
            names = {*vars(member), *inspect.get_annotations(member)}
            detail = "".join(f" .{each}" for each in sorted(names) if not each.startswith("_"))
        else:
            detail = ""
        yield f"{module.__name__}.{name}{detail}"


def command_surface():
    for name, command in sorted(get_command(app).commands.items()):
        yield " ".join(["popaudit", name, *(each.opts[0] for each in command.params)])


def surface():
    return [*python_surface(popaudit), *python_surface(popaudit.demography), *command_surface()]


def test_the_public_api_is_the_recorded_one():
    assert surface() == FROZEN.read_text().splitlines()


def test_every_public_function_and_class_is_documented():
    members = [
        getattr(each, name) for each in (popaudit, popaudit.demography) for name in each.__all__
    ]
    assert [member for member in members if callable(member) and not member.__doc__] == []
