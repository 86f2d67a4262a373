"""Who is looking: the machine's own user, or one of many visitors to a shared server.

A visitor is known by a random cookie. It outlives a refresh and, unlike anything in the URL, does
not travel with a link. The workspace stores only its digest.
"""

from __future__ import annotations

import ipaddress
import re
import secrets
from collections.abc import Mapping

import streamlit as st

COOKIE = "psnl_visitor"
_COOKIE_SECONDS = 365 * 24 * 3600
_TOKEN = re.compile("[0-9a-f]{32}")
_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"}


def is_loopback(host: str | None) -> bool:
    try:
        return ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return host == "localhost"


def comes_from_this_machine(bound_to: str | None, headers: Mapping[str, str]) -> bool:
    """Whether the server listens on loopback alone, and was asked for by a loopback name.

    An unset address listens everywhere. Another name, or a forwarding header, means a proxy, a
    tunnel, or a web page that has pointed its own name at this machine.
    """
    sent = {name.lower(): value for name, value in headers.items()}
    host = re.sub(r":\d+$", "", sent.get("host", "localhost").lower()).strip("[]")
    return is_loopback(bound_to) and is_loopback(host) and not _PROXY_HEADERS & sent.keys()


def is_local() -> bool:
    """Whether this session may name paths on the server."""
    return comes_from_this_machine(st.get_option("server.address"), st.context.headers)


def owner() -> str | None:
    """The visitor's secret, or None for the machine's own user, who sees everything."""
    return None if is_local() else _token()


def remember() -> None:
    """Give a new visitor the cookie. Streamlit reads cookies but cannot set them."""
    if not is_local() and st.context.cookies.get(COOKIE) != _token():
        cookie = f"{COOKIE}={_token()}; Max-Age={_COOKIE_SECONDS}; Path=/; SameSite=Lax"
        secure = "(location.protocol === 'https:' ? '; Secure' : '')"
        st.html(
            f"<script>document.cookie = '{cookie}' + {secure}</script>",
            unsafe_allow_javascript=True,
        )


def _token() -> str:
    if COOKIE not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        valid = isinstance(sent, str) and _TOKEN.fullmatch(sent)
        st.session_state[COOKIE] = sent if valid else secrets.token_hex(16)
    return st.session_state[COOKIE]
