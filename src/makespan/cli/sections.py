"""Groups the options in a command's --help under headings."""

import click

from makespan.constraints import FORMS

# The options that start a section, by their names in Python. The others follow the one before.
_STARTS = {
    "names": "Running",
    "method": "Search",
    **dict.fromkeys(FORMS, "Constraints"),
    "form": "Output",
    "input_format": "Reading (only needed where a message asks for it)",
    "help": "Options",
}


class SectionedCommand(click.Command):
    """Starts a new section of the help at each option in `_STARTS`."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        heading = "Options"
        for option in self.get_params(ctx):
            heading = _STARTS.get(str(option.name), heading)
            record = option.get_help_record(ctx) if isinstance(option, click.Option) else None
            if record is not None:
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
