"""Tune: which settings matter?"""

from functools import partial

from psnl.ui import jobs, session, shell

with shell.page("Tune"):
    folder, run = shell.need_folder(), session.current_run()

    from psnl.ui.tune import search

    if run is None:
        search.offer(folder, None)
    elif not jobs.follow(run.folder, partial(search.draw_live, run), every=1).active:
        if run.trials():
            search.draw(run)
        else:
            search.offer(folder, run)
