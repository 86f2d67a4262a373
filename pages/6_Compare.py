"""The Compare page: the paper's protocol on the session's network."""

from psnl.ui import session, shell

with shell.page("Compare"):
    from psnl.ui import compare_setup

    if (comparison := compare_setup.chosen()) is not None:
        from psnl.ui import compare_results

        compare_results.draw(comparison)
    else:
        if (folder := session.current_folder()) is not None:
            compare_setup.offer(folder)
        compare_setup.earlier()
        shell.need_folder()
