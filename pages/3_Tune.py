"""Tune: which settings matter?"""

from psnl.ui import jobs, session, shell

with shell.page("Tune"):
    folder, run = shell.need_folder(), session.current_run()

    from psnl.ui import tune

    if run is not None and run.status.active:
        jobs.follow(run.folder, lambda: tune.draw_live(run), every=1)
    else:
        if run is not None:
            jobs.follow(run.folder)
        if run is not None and run.trials():
            tune.draw(run)
        else:
            tune.offer(folder, run)
