import base64
import datetime
import textwrap

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
)
from hypothesis import given
from hypothesis import strategies as st
from known import SAFE_2048

from onequery import InputError, estimate
from onequery.estimation.keys import MAX_KEY_BYTES, read_modulus

N = SAFE_2048[0] * SAFE_2048[1]
KEY = rsa.RSAPublicNumbers(65537, N).public_key()
SIGNER = ec.derive_private_key(1081, ec.SECP256R1())
PEM = KEY.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()
SSH = KEY.public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH).decode()


def certificate(key, encoding):
    name, day = x509.Name.from_rfc4514_string("CN=example"), datetime.datetime(2026, 1, 1)
    builder = x509.CertificateBuilder(name, name, key, 1, day, day)
    return builder.sign(SIGNER, hashes.SHA256()).public_bytes(encoding)


FORMS = {
    "pem": PEM.encode(),
    "pkcs1": KEY.public_bytes(Encoding.PEM, PublicFormat.PKCS1),
    "der": KEY.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo),
    "pkcs1 der": KEY.public_bytes(Encoding.DER, PublicFormat.PKCS1),
    "certificate der": certificate(KEY, Encoding.DER),
    "chain": certificate(KEY, Encoding.PEM) + certificate(SIGNER.public_key(), Encoding.PEM),
    "openssh": f"{SSH} me@laptop\n".encode(),
    "authorized_keys": f'# old\nno-pty,command="ls" {SSH}\n'.encode(),
    "rfc 4716": (
        '---- BEGIN SSH2 PUBLIC KEY ----\r\nComment: "a long \\\r\none"\r\n'
        + "\r\n".join(textwrap.wrap(SSH.split()[1], 64))
        + "\r\n---- END SSH2 PUBLIC KEY ----\r\n"
    ).encode(),
    "windows": PEM.replace("\n", "\r\n").encode("utf-8-sig"),
    "powershell": SSH.encode("utf-16"),
    "pasted": ("Clé du serveur:\n" + textwrap.indent(PEM, "    ")).encode("cp1252"),
    "one line": PEM.replace("\n", "\\n").encode(),
    "bare base64": base64.encodebytes(certificate(KEY, Encoding.DER)),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("keys") / "key"

    def from_bytes(data):
        path.write_bytes(data)
        return read_modulus(path)

    return from_bytes


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_modulus(read, form):
    assert read(FORMS[form]) == N


def test_estimate_takes_a_key(tmp_path):
    (tmp_path / "key.pem").write_text(PEM)
    result = estimate(key=tmp_path / "key.pem", hardware="none")
    assert (result.modulus, result.bits) == (N, 2048)


EDWARDS = ed25519.Ed25519PrivateKey.from_private_bytes(bytes(32))
REFUSED = {
    "type EC.*not RSA": certificate(SIGNER.public_key(), Encoding.PEM),
    "type Ed25519": EDWARDS.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH),
    "private key": EDWARDS.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()),
    "no readable public key": PEM[:200].encode(),
    "is empty": b"",
    "larger than the limit": bytes(MAX_KEY_BYTES + 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_files_get_a_message(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_a_missing_file_gets_a_message(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_modulus(tmp_path / "absent.pem")


@given(
    st.sampled_from(sorted(FORMS)), st.integers(0, 700), st.integers(0, 40), st.binary(max_size=40)
)
def test_a_damaged_file_gives_a_modulus_or_a_message(read, form, start, length, patch):
    data = FORMS[form]
    try:
        outcome = read(data[:start] + patch + data[start + length :])
    except InputError as error:
        outcome = str(error)
    assert outcome > 1 if isinstance(outcome, int) else "key" in outcome
