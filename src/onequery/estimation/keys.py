"""The modulus of an RSA public key or certificate."""

import base64
import binascii
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from onequery.common import files
from onequery.common.errors import InputError

MAX_KEY_BYTES = 1 << 20

_ARMOUR = re.compile(r"-{4,5} ?BEGIN ([A-Z0-9 ]{1,40}?) ?-{4,5}")
_HEADER = re.compile(r"^[^\n:]*:(?:[^\n]*\\\r?\n){0,20}[^\n]*$", re.MULTILINE)
_SSH_LINE = re.compile(r"(?:ssh|ecdsa|sk)-[\w@.-]{1,60}[ \t]+(AAAA[A-Za-z0-9+/=]+)")


def read_modulus(path: files.PathLike) -> int:
    """N from a PEM, DER or OpenSSH file. Of several keys or a chain, the first one counts."""
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey

    data = files.read_bytes(path, MAX_KEY_BYTES)
    text = files.decode(data)
    key = next(filter(None, map(_load, _candidates(data, text))), None)
    if isinstance(key, RSAPublicKey):
        return int(key.public_numbers().n)
    if key is not None:
        kind = type(key).__name__.removesuffix("PublicKey").lstrip("_")
        raise InputError(
            f"{files.name(path)} holds a key of type {kind}, not RSA, so there is nothing to "
            "factor. Give an RSA key, or a size with --bits."
        )
    if "PRIVATE KEY" in text:
        raise InputError(
            f"{files.name(path)} holds a private key, which is not needed and was not parsed. "
            "Give its public half: the .pub file, or the output of `openssl pkey -pubout`."
        )
    raise InputError(
        f"{files.name(path)} holds no readable public key or certificate. "
        "Give one in PEM, DER or OpenSSH form, whole, or a size with --bits."
    )


def _candidates(data: bytes, text: str) -> Iterator[bytes]:
    """Binary forms that the file may hold, whatever the indents, line ends and text around."""
    yield data
    _, *armoured = _ARMOUR.split(
        text.replace("\\n", "\n").replace("\r", "\n").replace("\n\n", "\n")
    )
    bodies = [
        _HEADER.sub("", rest.partition("----")[0])
        for label, rest in zip(armoured[::2], armoured[1::2], strict=True)
        if "PRIVATE" not in label
    ]
    lines = [line for line in text.splitlines() if not line.lstrip().startswith("#")]
    for body in [*bodies, *_SSH_LINE.findall("\n".join(lines)), *([] if armoured else [text])]:
        try:
            yield base64.b64decode("".join(body.split()), validate=True)
        except (binascii.Error, ValueError):
            continue


def _load(blob: bytes) -> Any:
    from cryptography import x509
    from cryptography.hazmat.primitives import serialization

    def ssh() -> Any:
        kind = blob[4 : 4 + int.from_bytes(blob[:4], "big")]
        found = serialization.load_ssh_public_identity(kind + b" " + base64.b64encode(blob))
        return found.public_key() if isinstance(found, serialization.SSHCertificate) else found

    loaders: list[Callable[[], Any]] = [
        lambda: serialization.load_der_public_key(blob),
        lambda: x509.load_der_x509_certificate(blob).public_key(),
        lambda: x509.load_der_x509_csr(blob).public_key(),
        ssh,
    ]
    for loader in loaders:
        try:
            with warnings.catch_warnings(action="ignore"):  # About old kinds of key.
                return loader()
        except Exception:  # Each form fails in a way of its own.
            continue
    return None
