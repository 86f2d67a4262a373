"""A session on the real server without a browser round it. Ten browsers would fill two cores."""

import secrets
import socket
from contextlib import contextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from psnl.ui.session.visitors import COOKIE
from tests.browser.driver import PATIENCE


class Session:
    """Speaks Streamlit's own messages: asks for a page, and keeps the elements that come back."""

    def __init__(self, connection):
        self.connection, self.page, self.query, self.elements = connection, "", "", []

    def run(self, press=None):
        """Run the page again, with the button of this key pressed, and give the page's text."""
        request = BackMsg()
        request.rerun_script.page_script_hash = self.page
        request.rerun_script.query_string = self.query
        if press:
            (button,) = [e.button for e in self.elements if e.button.id.endswith(f"-{press}")]
            request.rerun_script.widget_states.widgets.add(id=button.id, trigger_value=True)
        self.connection.send(request.SerializeToString())
        while not self._take(ForwardMsg.FromString(self.connection.recv(PATIENCE))):
            pass
        assert not [e for e in self.elements if e.HasField("exception") or e.alert.format == 1]
        return "\n".join(e.markdown.body + e.progress.text + e.alert.body for e in self.elements)

    def _take(self, message):
        """Note one message, and say whether it ends the answer."""
        kind = message.WhichOneof("type")
        if kind == "new_session":
            self.elements, self.page = [], message.new_session.page_script_hash
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "delta":
            self.elements.append(message.delta.new_element)
        early = ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return kind == "script_finished" and message.script_finished != early


@contextmanager
def visitor(server):
    """A new visitor to the shared server, with a cookie of their own."""
    with connect(
        server.shared_url.replace("http", "ws") + "/_stcore/stream",
        sock=socket.create_connection(("127.0.0.1", server.port)),
        additional_headers={"Cookie": f"{COOKIE}={secrets.token_hex(16)}"},
        subprotocols=["streamlit"],
        max_size=None,
        ping_interval=None,
    ) as connection:
        yield Session(connection)
