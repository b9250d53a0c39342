"""`qast score`."""

import math
from pathlib import Path

import click

from qast_core.api.scoring import score
from qast_core.cli.output import json_option, print_json, print_notices
from qast_core.cli.reading import FILE, SCORING, left_out_option, reading_options
from qast_core.export.csv_text import csv_text
from qast_core.inputs.options import ReadOptions
from qast_core.records.notices import notices_json


@click.command("score")
@click.argument("file", type=FILE)
@reading_options(extra=SCORING)
@left_out_option
@json_option
def command(file: Path, options: ReadOptions, as_json: bool) -> None:
    """Print a file of questionnaire answers as CSV, with a utility column.

    The file has a column for each dimension (mo, sc, ua, pd and ad for EQ-5D, which are also the roles for
    --column), or one column of states such as 11223. A row with a missing answer has a blank utility.
    """
    scores = score(file, options=options)
    if as_json:
        print_json(
            {
                "instrument": scores.instrument,
                "value_set": scores.value_set,
                "utility": [None if math.isnan(value) else value for value in scores.utility],
                **notices_json(scores.notices),
            }
        )
        return
    # As bytes, so that text comes out as UTF-8 whatever the console's code page.
    click.echo(csv_text(scores.table).encode(), nl=False)
    print_notices(scores.notices)
