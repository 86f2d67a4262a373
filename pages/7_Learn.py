"""The Learn page: the method, on a network small enough to see whole."""

from psnl.ui import shell

with shell.page("Learn"):
    from psnl.ui.learn import article

    article.draw()
