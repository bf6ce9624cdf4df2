"""The address at which students join a class, its QR code, and whether phones can reach it."""

import ipaddress
import re
from functools import lru_cache
from urllib.parse import urlsplit

import segno

from anomaly_core import InputError
from anomaly_lab.classroom import limits

SITE_VARIABLE = "ANOMALY_LAB_URL"  # the environment variable that sets the dashboard's address

_SITE = re.compile(
    r"https?://(\w[\w.-]*|\[[0-9a-f:.]+\])(:\d{1,5})?(/[\w.~%+@=:,-]+)*", re.IGNORECASE
)


def site_from(text: str) -> str:
    """Return the dashboard's address, from a host name or from any address of the Lessons page.

    >>> site_from("10.0.0.7:8501"), site_from("https://example.org/lab/lessons?class=X")
    ('http://10.0.0.7:8501', 'https://example.org/lab')
    """
    site = re.split("[?#]", text.strip())[0]
    site = site if "://" in site else f"http://{site}"
    scheme, _, rest = site.partition("://")
    site = f"{scheme}://{rest.rstrip('/').removesuffix('/lessons')}"
    if len(site) > limits.MAX_ADDRESS_LENGTH:
        raise InputError(f"The address may have {limits.MAX_ADDRESS_LENGTH} characters at most.")
    try:
        usable = _SITE.fullmatch(site) and urlsplit(site).port != 0
    except ValueError:  # a port above 65,535, or brackets around what is no IPv6 address
        usable = False
    if not usable:
        raise InputError("That is not a web address. Enter one such as http://192.168.1.20:8501.")
    return site


def join_address(site: str, code: str) -> str:
    """Return the address that a student opens to join the class with this code."""
    return f"{site}/lessons?class={code}"


@lru_cache(maxsize=limits.MAX_CLASSES)
def qr_code(address: str) -> str:
    """Return the QR code of an address as a PNG data URI, black on white in either theme."""
    return str(segno.make_qr(address, error="m").png_data_uri(scale=8))


def unreachable_notice(listening_on: str | None, requested: str, site: str) -> str | None:
    """Say why phones cannot join, if that can be told without trying the network.

    `listening_on` is the server's own host, or None for every interface. `requested` is the address
    in the lecturer's browser, and `site` the one that the students are given.
    """
    # A request under a public name can only have reached a loopback server through a proxy.
    if listening_on and _is_loopback(listening_on) and _names_this_computer(requested):
        return (
            "Phones cannot reach this server, because it accepts connections only from this "
            "computer. Put it behind a proxy, or start it with `anomaly-lab --host 0.0.0.0`."
        )
    if _names_this_computer(site):
        return (
            "Phones cannot use this address, because it works only on this computer. Under "
            "**Change the address**, enter this computer's name or IP address on the network."
        )
    return None


def _names_this_computer(address: str) -> bool:
    host = urlsplit(address).hostname or "localhost"
    return _is_loopback(host) or host in ("0.0.0.0", "::")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
