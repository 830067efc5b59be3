"""Keeps keys and signed URLs out of errors and logs."""

import logging
import re

_HIDDEN = "<hidden>"
_SIGNED_QUERY = re.compile(r"\?[^\s'\"?]*\bsig=[^\s'\"]*", re.IGNORECASE)
_NAMED_SECRET = re.compile(r"\b(sig|ApiKey|AccountKey)(=|%3D)[^\s;&'\"]+", re.IGNORECASE)
# These write signed URLs, most of them at the DEBUG level.
_LOGGERS = (
    "azure.quantum.job.base_job",
    "azure.quantum.job.job",
    "azure.quantum.storage",
    "azure.quantum.workspace",
    "urllib3.connectionpool",
    "urllib3.util.retry",
)


def redact(text: str, key: str | None = None) -> str:
    """
    >>> redact("GET https://host/blob?sv=1&sig=abc failed")
    'GET https://host/blob?<hidden> failed'
    """
    if key:
        text = text.replace(key, _HIDDEN)
    return _NAMED_SECRET.sub(rf"\1\2{_HIDDEN}", _SIGNED_QUERY.sub(f"?{_HIDDEN}", text))


def guard_logs() -> None:
    """Redact what the SDK logs from now on."""
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_redact_record)


def _redact_record(record: logging.LogRecord) -> bool:
    message = record.getMessage()
    if (clean := redact(message)) != message:
        record.msg, record.args = clean, ()
    return True
