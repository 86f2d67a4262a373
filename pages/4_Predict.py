"""Predict: what should I test next, and can I trust the list?"""

from psnl.ui import shell

with shell.page("Predict"):
    run = shell.need_run()

    from psnl.ui.predict import page

    page.draw(run)
