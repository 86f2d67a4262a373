"""One message, in the words of Python, of the command line and of a page."""

import errno
import os

import pytest

import psnl
from psnl.errors import PsnlError, PsnlWarning, advice, explain
from psnl.ui.controls import in_controls

WORDINGS = [
    ("Give a lower --min-weight.", "Give a lower min_weight=.", "Give a lower “Cutoff”."),
    ("Use --negative drop to", 'Use negative="drop" to', "Use “Negative weights: Drop” to"),
    ("--weight chooses", "weight= chooses", "“Weight column” chooses"),
    ("--rank is 0.", "rank is 0.", "“Factors (f)” is 0."),
    ("Use --header-row 3.", "Use header_row=3.", "Use “Header row: 3”."),
    ("or --no-header", "or header=False", "or “Header row: None”"),
    ("Add --with FILE.", "Add hints=.", "Add a hint network."),
]
UNTOUCHED = ["Run `psnl train --out R`.", "Unknown node '--weight'.", "a--names.txt", "x/--top"]


@pytest.mark.parametrize(("flags", "python", "page"), WORDINGS + [(x, x, x) for x in UNTOUCHED])
def test_a_message_takes_the_words_of_its_place(flags, python, page):
    error = PsnlError(flags)
    assert (explain(error), str(error), in_controls(error.message)) == (flags, python, page)


def test_a_flag_may_name_another_control_on_another_page():
    assert in_controls("--min-weight", "Predict") == "“Least estimated weight”"
    assert "Load page" in in_controls("Train with --names.", "Predict")


def test_python_warns_with_arguments_and_the_receipt_keeps_the_flags(save):
    with pytest.warns(PsnlWarning, match=r"\(duplicates= chooses\)"):
        network = psnl.read(save("A,B,1\nB,A,2\n"))
    assert "--duplicates" in network.receipt.to_json()["warnings"][0]


@pytest.mark.parametrize(
    ("code", "words"),
    [(errno.ENOSPC, "disk space"), (errno.EACCES, "permission"), (errno.ENOTDIR, "A file stands")],
)
def test_advice_fits_the_error(code, words):
    line = explain(OSError(code, os.strerror(code), "x"))
    assert words in line and ("disk space" in line) == (code == errno.ENOSPC)


def test_a_file_in_use_on_windows_is_no_matter_of_permission():
    error = PermissionError(errno.EACCES, "in use")
    error.winerror = 32
    assert "Close the program" in advice(error)
