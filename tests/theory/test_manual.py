import doctest
import subprocess
import sys
from pathlib import Path

from animate import theory

MANUAL = Path(__file__).parents[2] / "docs" / "theory.md"


def test_the_examples_print_what_they_show():
    # A closing fence would otherwise count as expected output.
    text = MANUAL.read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, MANUAL.name, None, 0))
    assert result.attempted > 0
    assert result.failed == 0


def test_every_public_name_is_described():
    text = MANUAL.read_text(encoding="utf-8")
    assert [name for name in theory.__all__ if f"`{name}" not in text] == []


def test_importing_the_theory_loads_nothing_heavy():
    code = "import sys, animate.theory; print({'jax', 'mpmath', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
