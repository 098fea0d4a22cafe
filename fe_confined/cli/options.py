"""Options that several commands share."""

from typing import Annotated, Any

import typer

from fe_confined.errors import InputError

Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Replace a dotted key with a TOML value. Repeatable."
    ),
]


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    return dict(parse_setting(setting) for setting in settings or ())


def parse_setting(setting: str) -> tuple[str, Any]:
    from fe_confined.case.reading import parse_toml

    key, equals, text = (part.strip() for part in setting.partition("="))
    if not (key and equals):
        raise InputError("needs the form key=value, such as analysis.element_size=20", setting)
    try:
        parsed = parse_toml(f"value = {text}")
    except InputError:
        if text.isidentifier():  # a shell eats the quotes round a word
            return key, text
        parsed = {}
    if list(parsed) != ["value"]:
        raise InputError(
            f'`{text:.60}` is not a TOML value; write 1.5, true, [1, 2] or "text"', key
        )
    return key, parsed["value"]
