"""Tune: which settings matter?"""

from functools import partial

from psnl.ui import jobs, session, shell

with shell.page("Tune"):
    folder, run = shell.need_folder(), session.current_run()

    from psnl.ui import tune

    if run is None:
        tune.offer(folder, None)
    elif not jobs.follow(run.folder, partial(tune.draw_live, run), every=1).active:
        if run.trials():
            tune.draw(run)
        else:
            tune.offer(folder, run)
