from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from onequery import InputError
from onequery.common import files, inputs
from onequery.common.rates import Rate


@pytest.mark.parametrize(
    "value",
    [1081, "1081", " 1081\n", "+1081", "1,081", "1_081", "1 081", "1\u202f081", "0x439", "0X4_39",
     np.int16(1081), np.uint64(1081), gmpy2.mpz(1081)],
)  # fmt: skip
def test_n_as_people_type_it(value):
    assert inputs.modulus(value) == 1081
    assert type(inputs.modulus(value)) is int


@pytest.mark.parametrize(
    "value",
    [0, 1, -15, "-15", True, np.True_, 15.0, 7.5, Fraction(15, 2), None, b"15", [15], "", "1.081",
     "15/2", "1e3", "10,81", "23,47", "0x", "fifteen", "_15", "2^11-1"],
)  # fmt: skip
def test_what_is_no_n_is_refused(value):
    with pytest.raises(InputError, match="N is"):
        inputs.modulus(value)


def test_the_limit_is_16384_bits():
    largest = 2**16384 - 1
    assert inputs.modulus(inputs.decimal(largest)) == inputs.modulus(hex(largest)) == largest
    for value in (largest + 1, "9" * 5000, "9" * 10**6):
        with pytest.raises(InputError, match="16,384 bits") as caught:
            inputs.modulus(value)
        assert len(str(caught.value)) < 200


@given(st.integers(2, 10**60), st.sampled_from(["{}", "{:,}", "{:_}", "{:#x}", "{:#_X}"]))
def test_every_spelling_reads_back(number, form):
    assert inputs.modulus(form.format(number)) == number


@given(st.text("0123456789abx_,. -+\x1b\u0663", max_size=12))
def test_any_text_gives_its_digits_or_a_printable_message(text):
    try:
        number = inputs.modulus(text)
    except InputError as error:
        message = str(error)
    else:
        message = ""
        digits = "".join(c for c in text if c.isalnum())
        assert number == int(digits, 16 if "x" in digits else 10)
    assert message.isprintable()


@pytest.mark.parametrize(("successes", "trials"), [(0, 10), (7, 20), (1000, 1000)])
def test_intervals_are_wilsons(successes, trials):
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert Rate(successes, trials).interval == pytest.approx(tuple(expected), abs=1e-6)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(files.os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        files.write_atomically(tmp_path / "out.csv", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]
