"""The dashboard's Home page: what is this, and can I see it work now?"""

from psnl.ui import shell
from psnl.ui.home import welcome, work

with shell.page("Home"):
    welcome.introduction()
    welcome.samples()
    work.recent_work()
