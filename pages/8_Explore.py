"""Explore: what is in my network, and where do the predictions fall?"""

from psnl.ui import libraries, shell

with shell.page("Explore"):
    folder, network = shell.need_folder(), shell.need_network()
    libraries.wait(for_exploring=True)

    from psnl.ui.explore import page
    from psnl.ui.lab.marks import tested_pairs

    page.draw(folder, network, tested_pairs())
