"""`--help` in the manual's words. Typer's own shows Python's types, such as `<float range>`."""

from pathlib import Path
from typing import Any, get_args, get_type_hints

from typer.core import TyperCommand, TyperGroup


class Overview(TyperGroup):
    """The commands, under their headings."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write_usage(ctx.command_path, "COMMAND [OPTIONS]")
        formatter.write_paragraph()
        formatter.write_text(self.help)
        width = max(map(len, self.commands))
        sections: dict[str, list[tuple[str, str | None]]] = {}
        for name, command in self.commands.items():
            heading = getattr(command, "rich_help_panel", "")
            sections.setdefault(heading, []).append((name.ljust(width), command.help))
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows)
        formatter.write_paragraph()
        formatter.write_text(
            "`trtlab COMMAND --help` lists its options. `trtlab --version` shows the version."
        )


class Command(TyperCommand):
    """One command: what must be typed, then each argument and option."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = []
        for parameter in self.params:
            if parameter.required:
                pieces.append(self._spell(parameter))
            elif parameter.param_type_name == "argument":
                pieces.append(f"[{self._spell(parameter)}]")
        return [*pieces, "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        formatter.write_paragraph()
        formatter.write_text(self.help)
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_dl([(self._spell(one), _describe(one)) for one in self.params])

    def _spell(self, parameter: Any) -> str:
        if parameter.param_type_name == "argument":
            return str(parameter.metavar or parameter.name.upper())
        hint = get_type_hints(self.callback)[parameter.name]
        types = {hint, *get_args(hint)}
        if bool in types:
            return str(parameter.opts[0])
        value = "FILE" if Path in types else "N" if types & {int, float} else "NAME"
        return f"{parameter.opts[0]} {parameter.metavar or value}"


def _describe(parameter: Any) -> str:
    if parameter.default is None or parameter.default is False or parameter.required:
        return str(parameter.help)
    return f"{parameter.help} [default: {parameter.default}]"
