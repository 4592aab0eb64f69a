"""Print the JSON Schema of timeline files, for editors.

Save it with 'petalreel schema > timeline.schema.json', and start a timeline with the line
'#:schema ./timeline.schema.json'.
"""

import argparse
import json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add nothing, since the command takes no arguments."""


def run(args: argparse.Namespace) -> None:
    from animate.timeline.schema import json_schema

    print(json.dumps(json_schema(), indent=2))
