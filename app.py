"""The dashboard's Home page: what is this, and can I see it work now?"""

from psnl.ui import home, shell

with shell.page("Home"):
    home.introduction()
    home.samples()
    home.recent_work()
